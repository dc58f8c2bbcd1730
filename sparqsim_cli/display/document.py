"""A run's result as the object that `--json` prints."""

from sparqsim_cli.simulate import Result

FORMAT = 1


def complex_pair(value: complex) -> list[float]:
    return [value.real + 0, value.imag + 0]  # adding 0 turns -0.0 into 0.0


def _queries(result: Result) -> dict[str, object]:
    document: dict[str, object] = {}
    if result.marginals is not None:
        document["marginals"] = result.marginals
    if result.amplitudes is not None:
        document["amplitudes"] = {bits: complex_pair(value) for bits, value in result.amplitudes.items()}
    if result.expectations is not None:
        document["expectations"] = result.expectations
    if result.observables is not None:
        document["observables"] = result.observables
    if result.probabilities is not None:
        document["probabilities"] = result.probabilities
    if result.standard_errors is not None:
        document["standard_errors"] = result.standard_errors
    if result.top is not None:
        document["top"] = [[bits, *complex_pair(value)] for bits, value in result.top]
    return document


def result_document(result: Result, parse_seconds: float, profile: bool) -> dict[str, object]:
    document: dict[str, object] = {"format": FORMAT}
    for name in ("qubits", "clbits", "gates", "shots", "seed", "threads", "method"):
        document[name] = getattr(result, name)
    document |= {"samples": str(result.samples)} if result.samples else {"counts": result.counts}
    if result.save_state:
        document["save_state"] = str(result.save_state)
    if result.ranks:
        document["ranks"] = len(result.ranks)
    if result.outputs:
        document["outputs"] = result.outputs
    document |= _queries(result)
    document["branches"] = result.branches
    document["peak_branches"] = result.peak_branches
    if result.discarded_weight is not None:
        document["discarded_weight"] = result.discarded_weight
    if result.explanation is not None:
        trials = [trial._asdict() for trial in result.explanation]
        document["explanation"] = {"chosen": result.candidate, "candidates": trials}
    if profile:
        document["profile"] = {name: total._asdict() for name, total in result.passes.items()}
    if profile and result.ranks:
        document["rank_profile"] = [total._asdict() for total in result.ranks]
    document["seconds"] = {
        "parse": parse_seconds,
        "simulate": result.seconds,
        "total": parse_seconds + result.seconds,
    }
    return document
