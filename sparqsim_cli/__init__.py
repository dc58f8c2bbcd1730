"""An exact quantum-circuit simulator that stores only a state's non-zero branches."""

__version__ = "0.1.0"
