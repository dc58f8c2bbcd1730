"""What the engine was built from."""

from sparqsim_cli.engine.native import ffi, lib


def build_recipe() -> bytes:
    """Identifies the C sources, the compiler and its flags. Unlike the binary, a second build repeats it."""
    return bytes(ffi.string(lib.RECIPE))
