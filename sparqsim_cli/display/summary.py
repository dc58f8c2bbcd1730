"""A run's result for a person to read."""

import heapq
import math
from collections.abc import Mapping, Sequence

from sparqsim_cli.display.terminal import Screen, flow, shorten, table
from sparqsim_cli.simulate import Result
from sparqsim_cli.simulate.chooser import Trial
from sparqsim_cli.text import printable
from sparqsim_cli.units import counted, format_seconds, format_size

_OUTCOMES_SHOWN = 16
_OUTPUT_VALUES_SHOWN = 4
_LONGEST_BAR = 40
EXPECTATION_HEADINGS = {"expectations": "product", "observables": "observable"}
ABOUT_COSTS = "costs are counted, not timed: they are rough times on one thread"


def most_frequent(counts: Mapping[str, int], limit: int) -> list[tuple[str, int]]:
    return heapq.nsmallest(limit, counts.items(), key=lambda pair: (-pair[1], pair[0]))


def headline(result: Result) -> str:
    parts = [counted(result.qubits, "qubit"), counted(result.gates, "gate")]
    if result.branches is None:
        parts.append(f"by {result.candidate}")
    elif result.branches < 10**12:
        parts.append(counted(result.branches, "branch"))
    else:
        parts.append(f"2^{math.log2(result.branches):.6g} branches")
    shots = f"{counted(result.shots, 'shot') if result.shots else 'done'} in {format_seconds(result.seconds)}"
    shots += f" on {counted(len(result.ranks), 'rank')}" if result.ranks else ""
    dropped = "" if result.tolerance is None else f", discarded weight {result.discarded_weight or 0:.2g}"
    return f"{', '.join(parts)}: {shots}, seed {result.seed}{dropped}"


def _histogram(title: str, counts: Mapping[str, int], limit: int, screen: Screen, in_full: str) -> list[str]:
    shots, shown = sum(counts.values()), most_frequent(counts, limit)
    key_width = max(12, screen.columns - len(f"{shots:,}") - 26)
    rows = [
        (shorten(printable(key), key_width), f"{count:,}", f"{count / shots:.1%}") for key, count in shown
    ]
    heading, *lines = table([(title, "shots", "share"), *rows], "<>>")
    room = max(1, min(_LONGEST_BAR, screen.columns - len(heading) - 3))
    bars = [screen.bar(count / shown[0][1], room) for _, count in shown]
    lines = [heading, *(f"{line}  {bar}".rstrip() for line, bar in zip(lines, bars, strict=True))]
    if hidden := len(counts) - len(shown):
        rest = counted(shots - sum(count for _, count in shown), "shot")
        lines.append(f"and {hidden:,} more, with {rest}; {in_full} lists them all")
    elif len(shown[0][0]) > key_width:
        lines.append(f"{in_full} gives the outcomes in full")
    return lines


def _variables(outputs: Mapping[str, Mapping[str, int]], screen: Screen, in_full: str) -> list[list[str]]:
    sections, fixed = [], []
    for name, values in outputs.items():
        if len(values) == 1:
            fixed.append(
                (printable(name), shorten(next(iter(values)), max(12, screen.columns - len(name) - 12)))
            )
        else:
            sections.append(_histogram(printable(name), values, _OUTPUT_VALUES_SHOWN, screen, in_full))
    return [*sections, table([("variable", "in every shot"), *fixed], "<<")] if fixed else sections


def _amplitudes(title: str, branches: list[tuple[str, complex]], screen: Screen) -> list[str]:
    rows = [
        (
            shorten(bits, max(12, screen.columns - 44)),
            f"{value.real + 0:+.7g} {value.imag + 0:+.7g}i",
            f"{abs(value) ** 2:.6g}",
        )
        for bits, value in branches
    ]
    return table([(title, "amplitude", "probability"), *rows], "<<<")


def _give_or_take(result: Result, query: str, key: int | str) -> str:
    errors = (result.standard_errors or {}).get(query)
    return f" +- {errors[key]:.2g}" if errors else ""


def marginal_texts(result: Result) -> list[str]:
    chances = enumerate(result.marginals or ())
    return [f"{chance:.6g}{_give_or_take(result, 'marginals', qubit)}" for qubit, chance in chances]


def expectation_texts(result: Result, query: str) -> dict[str, str]:
    """Of the `expectations` or the `observables`."""
    digits = 6 if query in (result.standard_errors or ()) else 10
    values = getattr(result, query) or {}
    return {
        name: f"{value:+.{digits}g}{_give_or_take(result, query, name)}" for name, value in values.items()
    }


def likeliest_outcomes(result: Result, limit: int) -> list[tuple[str, float]]:
    """Those that differ only by rounding keep the order of their keys."""
    chances = (result.probabilities or {}).items()
    return heapq.nsmallest(limit, chances, key=lambda pair: (-float(f"{pair[1]:.10g}"), pair[0]))


def probability_text(result: Result, key: str, chance: float) -> str:
    error = _give_or_take(result, "probabilities", key)
    return f"{chance:.{6 if error else 10}g}{error}"


def _probabilities(result: Result, screen: Screen, in_full: str) -> list[str]:
    shown, width = likeliest_outcomes(result, _OUTCOMES_SHOWN), max(12, screen.columns - 26)
    rows = [(shorten(key, width), probability_text(result, key, chance)) for key, chance in shown]
    lines = table([("outcome", "probability"), *rows], "<<")
    if hidden := len(result.probabilities or ()) - len(shown):
        lines.append(f"and {hidden:,} more; {in_full} lists them all")
    elif len(shown[0][0]) > width:
        lines.append(f"{in_full} gives the outcomes in full")
    return lines


def _marginals(texts: list[str], screen: Screen) -> list[str]:
    digits = len(str(len(texts) - 1))
    items = [f"{qubit:>{digits}}: {text}" for qubit, text in enumerate(texts)]
    return ["each qubit's probability of 1", *flow(items, screen.columns)]


def explanation_rows(trials: Sequence[Trial]) -> list[tuple[str, ...]]:
    """The first has the headings."""
    rows: list[tuple[str, ...]] = [("candidate", "outcome", "tries", "cost", "forecast")]
    for name, outcome, tries, cost, forecast in trials:
        costs = (_counted_cost(cost) if cost else "", _counted_cost(forecast) if forecast else "")
        rows.append((name, outcome, f"{tries:,}" if tries else "", *costs))
    return rows


def _counted_cost(seconds: float) -> str:
    return format_seconds(seconds) if seconds < 1e6 else f"{seconds:.0e} s"


def _profile(result: Result) -> list[str]:
    rows: list[tuple[str, ...]] = [("pass", "times", "gates", "amplitudes", "time", "serial", "ns/amplitude")]
    for name, total in result.passes.items():
        each = f"{1e9 * total.seconds / total.branches:,.2f}" if total.branches else ""
        sizes = (f"{size:,}" if size else "" for size in (total.gates, total.branches))
        serial = f"{total.serial_seconds / total.seconds:.1%}" if total.seconds > 0 else ""
        rows.append((name, f"{total.passes:,}", *sizes, format_seconds(total.seconds), serial, each))
    return [*table(rows, "<>>>>>>"), f"at most {counted(result.peak_branches, 'amplitude')} stored at once"]


def _rank_profile(result: Result) -> list[str]:
    rows = [("ranks", "sent", "waiting", "peak memory")]
    for name, combine in (("least", min), ("most", max), ("total", sum)):
        sent, waiting, memory = map(combine, zip(*result.ranks, strict=True))
        rows.append((name, format_size(sent), format_seconds(waiting), format_size(memory)))
    return table(rows, "<>>>")


def _queries(result: Result, screen: Screen, in_full: str) -> list[list[str]]:
    sections = [_probabilities(result, screen, in_full)] if result.probabilities else []
    if result.top:
        sections.append(_amplitudes("top branches", result.top, screen))
    if result.amplitudes:
        asked = [("".join(bits.split()), value) for bits, value in result.amplitudes.items()]
        sections.append(_amplitudes("basis state", asked, screen))
    if result.marginals:
        sections.append(_marginals(marginal_texts(result), screen))
    for query, heading in EXPECTATION_HEADINGS.items():
        if rows := [(printable(name), text) for name, text in expectation_texts(result, query).items()]:
            sections.append(table([(heading, "expectation"), *rows], "<<"))
    return sections


def summary(result: Result, screen: Screen, profile: bool, in_full: str = "--json") -> str:
    """`in_full` tells the reader where to find what does not fit."""
    sections = [[headline(result)]]
    if result.counts:
        sections.append(_histogram("outcome", result.counts, _OUTCOMES_SHOWN, screen, in_full))
    if result.samples:
        sections.append([f"the shots are in {printable(str(result.samples))}"])
    if result.save_state:
        sections.append([f"the state is in {printable(str(result.save_state))}"])
    sections += _variables(result.outputs, screen, in_full)
    sections += _queries(result, screen, in_full)
    if result.explanation:
        sections.append([*table(explanation_rows(result.explanation), "<<>>>"), ABOUT_COSTS])
    if profile:
        sections.append(_profile(result))
    if profile and result.ranks:
        sections.append(_rank_profile(result))
    return "\n\n".join("\n".join(lines) for lines in sections)
