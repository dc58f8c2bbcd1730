"""How large the parts of an OpenQASM program may be."""

MAX_ELEMENTS = 1 << 22  # of all variables and arrays together
MAX_INTEGER_BITS = 1 << 17
MAX_FILE_BYTES = 1 << 30
MAX_INCLUDES = 1000
MAX_CALL_DEPTH = 1000
MAX_MATRIX_QUBITS = 8  # of a gate whose whole matrix is needed
