"""The version, which any module may import. The package's own `__init__` stands above them all."""

__version__ = "0.1.0"
