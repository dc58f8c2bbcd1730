"""The suites, by name. Each is imported only when it is run."""

SUITES = {
    "tables": f"{__name__}.paper:PaperSuite",
    "circuits": f"{__name__}.comparison:CircuitsSuite",
    "sparse": f"{__name__}.headline:SparseSuite",
    "dense": f"{__name__}.headline:DenseSuite",
    "reach": f"{__name__}.reach:ReachSuite",
    "gates": f"{__name__}.gates:GatesSuite",
    "threads": f"{__name__}.threads:ThreadsSuite",
    "kernels": f"{__name__}.kernels:KernelsSuite",
    "qlss": f"{__name__}.qlss:QlssSuite",
    "walk": f"{__name__}.walk:WalkSuite",
    "sweep": f"{__name__}.sweep:SweepSuite",
    "noise": f"{__name__}.noise:NoiseSuite",
}

OWN_LIMITS = {"reach": {"timeout": 5, "max_memory": 4 << 30}}
"""Defaults for those suites whose results depend on the limits."""
