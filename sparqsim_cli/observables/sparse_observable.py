"""A printed `SparseObservable`: `<SparseObservable with 2 terms on 3 qubits: (1+0j)(Z_1 X_0) + (2+0j)()>`."""

import re

from sparqsim_cli.errors import OptionError, Place
from sparqsim_cli.observables.terms import Term
from sparqsim_cli.tabular.numerals import is_number, not_an_entry, value_of

_HEADING = re.compile(r"\s*<SparseObservable with (\d{1,18}) terms? on \d+ qubits?:")
_TERM = re.compile(r"\s*\(([^()]+)\)\(((?:\s*\S_[0-9]{1,9})*)\s*\)\s*(?:\+|>\s*$)")


def read(lines: list[Place]) -> list[Term] | None:
    """None if they are in another format."""
    first, text = lines[0], " ".join(line.text for line in lines)
    if not (heading := _HEADING.match(text)):
        return None
    if not int(heading[1]):
        return [Term(0, (), first)]
    terms, at = [], heading.end()
    while at < len(text):
        place = first._replace(column=at + 2, text=text)
        if not (term := _TERM.match(text, at)):
            raise OptionError("this is not a term such as (0.5+0j)(Z_1 X_0)", place)
        if not is_number(term[1]):
            raise not_an_entry(term[1], place)
        terms.append(Term(value_of(term[1]), [(int(word[2:]), word[0]) for word in term[2].split()], place))
        at = term.end()
    if len(terms) != int(heading[1]):
        raise OptionError(f"the print announces {heading[1]} terms, but has {len(terms)}", first)
    return terms
