"""The suites, by name. Each is imported only when it is run."""

SUITES = {
    "tables": f"{__name__}.paper:PaperSuite",
    "circuits": f"{__name__}.comparison:CircuitsSuite",
    "gates": f"{__name__}.gates:GatesSuite",
    "threads": f"{__name__}.threads:ThreadsSuite",
    "kernels": f"{__name__}.kernels:KernelsSuite",
    "qlss": f"{__name__}.qlss:QlssSuite",
    "walk": f"{__name__}.walk:WalkSuite",
    "sweep": f"{__name__}.sweep:SweepSuite",
    "noise": f"{__name__}.noise:NoiseSuite",
}
