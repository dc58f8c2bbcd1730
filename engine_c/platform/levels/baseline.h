/* SSE2 on x86-64, and NEON on ARM. */
#define VECTOR_BYTES 16
