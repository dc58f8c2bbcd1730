/* The inner loops on vectors. Each is compiled for every instruction level, in both precisions. */
#pragma once

#include "dense/dense.h"

enum {
    MAX_LANE_BITS = 4,
    MAX_BLOCK_BITS = 16,
    /* Of an Op. The planner fuses mixes on no more targets than this. */
    MAX_DENSE_TARGETS = 2,
    MAX_DENSE_MATRIX = 1 << MAX_DENSE_TARGETS,
    /* Rotations between machine vectors that one sweep applies, with all their inputs in registers. */
    SWEEP_ROTATIONS = 3,
};

/* Holds for an index whose bits in `mask` are those of `value`. */
typedef struct {
    uint64_t mask, value;
} Match;

static inline bool matches(Match match, uint64_t index) {
    return (index & match.mask) == match.value;
}

/* Whether a 4x4 matrix mixes only 00 with 11, and 01 with 10. */
static inline bool keeps_parity(const Amplitude *matrix) {
    for (size_t i = 0; i < 16; i++)
        if (count_bits(i) % 2 && !is_zero(matrix[i])) return false;
    return true;
}

/* A phase that depends on at most one bit within a block. */
typedef struct {
    Match outer, inner;
    Amplitude factor;
} PhaseTerm;

/* Each is [[1, -t], [t, 1]] for its tangent t. Now and then `scale` makes up for the cosines so far. */
typedef struct {
    unsigned count;
    unsigned bits[SWEEP_ROTATIONS];
    double tangents[SWEEP_ROTATIONS];
    unsigned lanes; /* the bits within a machine vector that are rotated too */
    double lane_tangents[MAX_LANE_BITS];
    double scale;
} Rotations;

typedef enum {
    OP_ROTATIONS,
    OP_FLIP,
    OP_PHASE,
    OP_MATRIX,
    OP_DIAGONAL,
} OpKind;

/* One sweep over a block. `inner` and the bits of targets refer to an index within the block, and `outer` to
 * the index of the block's first entry in the whole vector. */
typedef struct {
    OpKind kind;
    Match outer, inner;
    union {
        Rotations rotations;
        Amplitude factor;
        struct {
            unsigned count, bits[MAX_DENSE_TARGETS];
            const Amplitude *matrix;
        } targets;
        struct {
            void *table; /* a block of factors, or NULL */
            const PhaseTerm *terms;
            size_t term_count;
        } diagonal;
    };
} Op;

/* A mix on more targets than an Op has. */
typedef struct {
    size_t size;           /* of the matrix */
    const size_t *offsets; /* for each row, from the first entry of a group */
    const Amplitude *matrix;
} WideMatrix;

/* Starts and counts are in amplitudes. */
typedef struct {
    unsigned lane_bits;
    size_t amplitude_bytes;
    /* `bits` is at least `lane_bits`. */
    void (*run_ops)(void *block, unsigned bits, uint64_t outer, const Op *ops, size_t count);
    /* On up to a machine vector of groups, given by their first entries. `room` is for `size` vectors. */
    void (*mix_wide)(void *data, const WideMatrix *wide, const size_t *groups, size_t count, void *room);
    void (*fill_ones)(void *block, size_t count);

    /* Entries of weight at most `floor` read as 0. */
    void (*read)(const void *data, size_t start, size_t count, double floor, Amplitude *amplitudes);
    void (*write)(void *data, size_t start, size_t count, const Amplitude *amplitudes);
    /* The ranges are aligned to `count`, a power of two, and are the same or apart. */
    void (*copy_scaled)(void *to, size_t to_start, const void *from, size_t from_start, size_t count,
                        Amplitude factor);
    Summary (*summarise)(const void *data, size_t start, size_t count, double floor);
    /* Adds to the weights of the entries whose index has the bit clear, and set. */
    void (*weigh)(const void *data, size_t start, size_t count, unsigned bit, double *weights);
} DenseKernels;

const DenseKernels *dense_kernels(const Worker *worker);
