"""How far an average over trajectories may be from the truth."""

import math


def standard_error(mean: float, mean_square: float, trajectories: int, scale: float = 1) -> float:
    """Trajectories that all agree prove little, so the spread counts one more that is `scale` away."""
    spread = max(0, mean_square - mean**2) + scale**2 / trajectories
    return math.sqrt(spread / trajectories)
