"""Python's and JSON's literals: a printed `SparsePauliOp`, its `to_list()`, and the like. Nothing is run."""

import ast
import re
import warnings

from sparqsim_cli.errors import OptionError, Place
from sparqsim_cli.observables.terms import Term

_START = re.compile(r"""\s*(?:\w+\s*=\s*)?(?:Sparse\w+(?:\.\w+)?\(|\{|\[\s*(?:[\[(]|\]\s*$)|\(\s*['"])""")
_NUMBER_TYPES = re.compile(r"(?:(?:np|numpy)\.)?(?:complex|float)\d*")
_LISTS_OF_TERMS = re.compile(r"Sparse(?:PauliOp|Observable)\.from_(?:sparse_)?list")
_SAVE_IN_FULL = "save it with print(operator.to_list()), which keeps every term and every digit"


class _Literal:
    def __init__(self, lines: list[Place]) -> None:
        self._lines = lines

    def _place(self, line: int, column: int) -> Place:
        whole = self._lines[min(line, len(self._lines)) - 1]
        return whole._replace(column=column + len(whole.text) - len(whole.text.lstrip()))

    def _at(self, node: ast.expr | ast.stmt) -> Place:
        return self._place(node.lineno, node.col_offset + 1)

    def terms(self) -> list[Term]:
        try:
            with warnings.catch_warnings(action="ignore"):
                statements = ast.parse("\n".join(line.text.lstrip() for line in self._lines)).body
        except SyntaxError as error:
            place = self._place(error.lineno or 1, error.offset or 1)
            raise OptionError(f"cannot read this list of terms: {error.msg}", place) from None
        except (RecursionError, MemoryError, ValueError):
            raise OptionError("this list of terms is nested too deeply", self._lines[0]) from None
        terms: list[Term] = []
        for statement in statements:
            if not isinstance(statement, ast.Expr | ast.Assign):
                raise OptionError("this is not a list of terms", self._at(statement), _SAVE_IN_FULL)
            found = self._terms(statement.value)
            if terms and not isinstance(statement.value, ast.Tuple):
                raise OptionError(
                    "this is a second operator", self._at(statement), "give each a file of its own"
                )
            terms += found
        return terms or [Term(0, (), self._lines[0])]

    def _terms(self, node: ast.expr) -> list[Term]:
        match node:
            case ast.Call(func=ast.Name(id="SparsePauliOp"), args=[labels, *rest], keywords=named) if len(
                rest
            ) + len(named) <= 1 and all(keyword.arg == "coeffs" for keyword in named):
                return self._labelled(labels, *rest, *(keyword.value for keyword in named))
            case ast.Call(args=[terms, *_]) if _LISTS_OF_TERMS.fullmatch(ast.unparse(node.func)):
                return self._terms(terms)
            case ast.Dict(keys=labels_or_none, values=values) if all(labels_or_none):
                return [self._term(*pair) for pair in zip(filter(None, labels_or_none), values, strict=True)]
            case ast.Tuple(elts=[ast.Constant(), *_]):
                return [self._listed(node)]
        return [self._listed(item) for item in self._items(node)]

    def _items(self, node: ast.expr) -> list[ast.expr]:
        if not isinstance(node, ast.List | ast.Tuple):
            raise OptionError("this should be a list", self._at(node), _SAVE_IN_FULL)
        for item in node.elts:
            if isinstance(item, ast.Constant) and item.value is ...:
                problem = "this print is elided: `...` stands for terms that are not in the file"
                raise OptionError(problem, self._at(item), _SAVE_IN_FULL)
        return node.elts

    def _labelled(self, labels: ast.expr, coefficients: ast.expr | None = None) -> list[Term]:
        names = self._items(labels)
        if coefficients is None:
            return [self._term(name, ast.Constant(1)) for name in names]
        if len(values := self._items(coefficients)) != len(names):
            problem = f"there are {len(values):,} coefficients for {len(names):,} labels"
            raise OptionError(problem, self._at(coefficients))
        return [self._term(*pair) for pair in zip(names, values, strict=True)]

    def _listed(self, node: ast.expr) -> Term:
        match node.elts if isinstance(node, ast.List | ast.Tuple) else None:
            case [label, coefficient]:
                return self._term(label, coefficient)
            case [ast.Constant(value=str(letters)), qubits, coefficient]:
                numbers = [self._qubit(item) for item in self._items(qubits)]
                if len(numbers) == len(letters):
                    factors = list(zip(numbers, letters, strict=True))
                    return Term(self._number(coefficient), factors, self._at(node))
        raise OptionError(
            "this is not a term", self._at(node), "write it as ('IZX', 0.5), or as ('XZ', [0, 1], 0.5)"
        )

    def _term(self, label: ast.expr, coefficient: ast.expr) -> Term:
        match label:
            case ast.Constant(value=str(letters)) if re.fullmatch("[IXYZ]+", letters):
                return Term.of_label(self._number(coefficient), letters, self._at(label))
        raise OptionError("this should be a label of I, X, Y and Z, such as 'IZX'", self._at(label))

    def _qubit(self, node: ast.expr) -> int:
        match node:
            case ast.Constant(value=int(qubit)) if qubit < 10**9:
                return qubit
        raise OptionError("this is not the number of a qubit", self._at(node))

    def _number(self, node: ast.expr) -> complex:
        try:
            match node:
                case ast.Call(args=[inner], keywords=[]) if _NUMBER_TYPES.fullmatch(ast.unparse(node.func)):
                    return self._number(inner)
            return complex(ast.literal_eval(node))
        except (ValueError, TypeError, OverflowError, RecursionError):
            raise OptionError("this coefficient is not a finite number", self._at(node)) from None


def read(lines: list[Place]) -> list[Term] | None:
    """None if they are in another format."""
    return _Literal(lines).terms() if _START.match("".join(line.text for line in lines[:2])) else None
