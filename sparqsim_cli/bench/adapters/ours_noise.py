"""This project's simulator, under noise."""

import tempfile
from pathlib import Path
from typing import Any

from sparqsim_cli.bench.adapters import parities
from sparqsim_cli.bench.adapters.ours import count_passes
from sparqsim_cli.bench.measure.trial import Columns, Trial
from sparqsim_cli.bench.noise_cases import NoiseCase
from sparqsim_cli.noise import chosen_noise
from sparqsim_cli.qasm import Limits, Script
from sparqsim_cli.simulate import Options, simulate


def sample(
    trial: Trial, case: list[Any], shots: int, options: dict[str, Any], packed: bool, seed: int | None = None
) -> Columns:
    """If `packed`, the shots go to a file, as Stim's do."""
    text, model = NoiseCase(*case).circuit()
    program = Script(text, "<generated>").lower({}, Limits(), chosen_noise(model.aer_document()))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shots.b8") if packed else None
        seed = trial.number if seed is None else seed
        chosen = Options(shots, seed, trial.threads, max_memory=trial.memory_limit, samples=path, **options)
        with trial.timed():
            result = simulate(program, chosen)
        tally = {int(bits, 2): count for bits, count in result.counts.items()}
        found = parities.of_file(path, program.clbits) if path else parities.of_tally(tally, program.clbits)
    return found | {"passes": count_passes(result.passes)}
