/* Limits, statuses, and what the build and the processor offer. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SQ_MAX_QUBITS 1048576
#define SQ_MAX_CLBITS 16777216
/* Tests this deep take about 2.5 MB of stack. */
#define SQ_MAX_TEST_DEPTH 4096
#define SQ_MAX_MATRIX_QUBITS 16
#define SQ_MAX_PREPARED_QUBITS 32
#define SQ_MAX_RANKS 65535

typedef enum {
    SQ_OK,
    SQ_OUT_OF_MEMORY,
    SQ_CANCELLED,
    SQ_INVALID,  /* the caller broke a rule of this header */
    SQ_FAULT,    /* the engine has gone wrong: a state's norm is not finite, or is far from 1 */
    SQ_UNSUITED, /* a frame has met a channel that is not a mixture of Pauli products */
    SQ_PAUSED,   /* threads stop for a checkpoint; no call returns this */
} sq_status;

typedef enum {
    SQ_LEVEL_BASELINE,
    SQ_LEVEL_AVX2,
    SQ_LEVEL_AVX512,
    SQ_LEVEL_COUNT,
} sq_level;

bool sq_level_supported(sq_level level);
bool sq_has_openmp(void);
