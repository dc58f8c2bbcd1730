"""A run's result as HTML, for a notebook. It sets no colour of text, so that it suits any theme."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from sparqsim_cli.display.summary import (
    ABOUT_COSTS,
    EXPECTATION_HEADINGS,
    expectation_texts,
    explanation_rows,
    headline,
    likeliest_outcomes,
    marginal_texts,
    most_frequent,
    probability_text,
)
from sparqsim_cli.display.terminal import shorten
from sparqsim_cli.simulate import Result
from sparqsim_cli.text import printable
from sparqsim_cli.units import counted

_ROWS_SHOWN = 16
_LONGEST_KEY = 72  # characters
_LONGEST_BAR = 14  # em


def _text(text: str) -> str:
    """A notebook would typeset what stands between two dollar signs, but not inside `code`."""
    return f"<code>{escape(shorten(printable(text), _LONGEST_KEY))}</code>"


def _bar(fraction: float) -> str:
    return f'<div style="width:{_LONGEST_BAR * fraction:.2f}em;height:0.9em;background:#4c78a8"></div>'


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], total: int, attribute: str) -> str:
    shown = [row for _, row in zip(range(_ROWS_SHOWN), rows, strict=False)]
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in shown)
    rest = f"<p>and {total - len(shown):,} more, in <code>.{attribute}</code></p>" * (total > len(shown))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{rest}"


def _histogram(title: str, counts: Mapping[str, int], attribute: str) -> str:
    shots, shown = sum(counts.values()), most_frequent(counts, _ROWS_SHOWN)
    rows = [(_text(key), f"{n:,}", f"{n / shots:.1%}", _bar(n / shown[0][1])) for key, n in shown]
    return _table((title, "shots", "share", ""), rows, len(counts), attribute)


def _amplitudes(title: str, branches: Sequence[tuple[str, complex]], attribute: str) -> str:
    rows = (
        (_text(bits), f"{value.real + 0:+.7g} {value.imag + 0:+.7g}i", f"{abs(value) ** 2:.6g}")
        for bits, value in branches
    )
    return _table((title, "amplitude", "probability"), rows, len(branches), attribute)


def _queries(result: Result) -> list[str]:
    parts = []
    if result.probabilities:
        shown = likeliest_outcomes(result, _ROWS_SHOWN)
        rows = [(_text(key), probability_text(result, key, p), _bar(p / shown[0][1])) for key, p in shown]
        parts.append(_table(("outcome", "probability", ""), rows, len(result.probabilities), "probabilities"))
    if result.top:
        parts.append(_amplitudes("top branches", result.top, "top"))
    if result.amplitudes:
        parts.append(_amplitudes("basis state", list(result.amplitudes.items()), "amplitudes"))
    if result.marginals:
        ones = (
            (str(qubit), text, _bar(result.marginals[qubit]))
            for qubit, text in enumerate(marginal_texts(result))
        )
        parts.append(_table(("qubit", "probability of 1", ""), ones, len(result.marginals), "marginals"))
    for query, heading in EXPECTATION_HEADINGS.items():
        if values := [(_text(name), text) for name, text in expectation_texts(result, query).items()]:
            parts.append(_table((heading, "expectation"), values, len(values), query))
    return parts


def result_html(result: Result) -> str:
    parts = [f"<p><b>{headline(result)}</b></p>"]
    if result.counts:
        parts.append(_histogram("outcome", result.counts, "counts"))
    if result.samples:
        parts.append(f"<p>The shots are in <code>{_text(str(result.samples))}</code></p>")
    if result.save_state:
        parts.append(f"<p>The state is in {_text(str(result.save_state))}</p>")
    parts += [_histogram(_text(name), values, "outputs") for name, values in result.outputs.items()]
    parts += _queries(result)
    if result.explanation:
        headings, *trials = explanation_rows(result.explanation)
        parts += [_table(headings, trials, len(trials), "explanation"), f"<p>{ABOUT_COSTS}</p>"]
    if result.notices:
        parts.append(f"<p>{counted(len(result.notices), 'warning')}, in <code>.notices</code></p>")
    return f"<div>{''.join(parts)}</div>"
