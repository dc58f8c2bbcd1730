/* The gate stream: blocks of records. */
#pragma once

#include "sparqsim/basics.h"

typedef enum {
    SQ_GATE,    /* matrix `operand` on qubit `target`, where the literals hold */
    SQ_SWAP,    /* exchanges qubits `target` and `operand`, where the literals hold */
    SQ_PHASE,   /* multiplies by the first entry of matrix `operand`, where the literals hold */
    SQ_MEASURE, /* qubit `target` into classical bit `operand` */
    SQ_RESET,   /* qubit `target` */
    SQ_TEST,    /* runs the next `target` records if the literals hold, else the `operand` after those */
    /* Writes to classical bit `operand` the parity of the value `target` and of other bits, which its
     * literals name in rising order with the value 1. */
    SQ_STORE,
    /* A unitary on the qubits of its first `target` literals, where the other literals hold. The first qubit
     * is the lowest bit of an index. It fills the matrices from number `operand` on, row by row. */
    SQ_MATRIX,
    SQ_CHANNEL, /* channel `operand`, whose qubit i is that of literal i */
    /* Flips classical bit `operand` at random. The real parts of the first two entries of matrix `target` are
     * the chances of that for a 0 and for a 1. */
    SQ_MISREAD,
    /* Only in a channel's operator. Multiplies by the real part of the first entry of matrix `operand`, from
     * 0 to 1, where the literals hold. It has at least one. */
    SQ_DAMP,
    /* Takes the qubits of its `target` literals, which must all be 0, to a state. Its amplitudes fill the
     * matrices from number `operand` on. */
    SQ_PREPARE,
} sq_kind;

typedef struct {
    uint32_t head; /* kind | label << 8; a gate's first record has a label, and its others have 0 */
    uint32_t target;
    uint32_t operand;
    uint32_t literals; /* where its list starts in the block's `literals` */
} sq_record;

/* A Kraus operator K is the root of `weight` times some gates and dampings on its channel's own qubits, up
 * to a phase. Those have 1 for their largest singular value. */
typedef struct {
    double weight;
    double floor; /* its least probability in any state; for a unitary, the same as the weight */
    uint32_t first_record, record_count;
    /* Unless it is a unitary: where the 4^qubits coefficients of K'K start in the block's `effects`. Digit i
     * of a coefficient's number in base 4 is its Pauli operator on qubit i: I, X, Y or Z. */
    uint64_t effect;
} sq_operator;

/* Its operators preserve the trace, and the first has the highest floor. */
typedef struct {
    uint32_t qubits;
    uint32_t first_operator, operator_count;
} sq_channel;

/* A channel's number means the same in every block of a job. */
typedef struct {
    const sq_channel *channels;
    size_t channel_count;
    const sq_operator *operators;
    size_t operator_count;
    const sq_record *records; /* they use the block's literals and matrices */
    size_t record_count;
    const double *effects;
    size_t effect_count;
} sq_noise;

/* The engine keeps no pointer into a block. */
typedef struct {
    const sq_record *records;
    size_t record_count;
    const uint32_t *literals; /* lists: a length, then 2 * index + value for each qubit or bit */
    size_t literal_count;
    const double *matrices; /* 2x2 unitaries row by row, each entry as re, im */
    size_t matrix_count;
    uint32_t clbits;
    const uint32_t *reads; /* the classical bits that the caller will read at the block's end */
    size_t read_count;
    bool continues; /* whether another block will follow */
    sq_noise noise;
} sq_block;

typedef struct {
    uint64_t gates;
    uint64_t measurements;
    uint64_t resets;
} sq_counts;

sq_counts sq_count_records(const sq_record *records, size_t count);

typedef struct {
    uint64_t interfering;
    uint64_t depth;
    bool measures_midway;
} sq_survey;

/* Roughly how many of a block's gates are not Clifford gates. It stops counting at `most`. */
size_t sq_count_non_cliffords(const sq_block *block, size_t most);

/* How many qubits the block's gates and channels act on. `seen` is a zeroed set, with room for all. */
size_t sq_count_active_qubits(const sq_block *block, uint64_t *seen);

/* Looks closer than sq_count_records, and adds each label's gates to `label_counts`. */
sq_status sq_survey_block(const sq_block *block, uint32_t qubits, sq_survey *survey, uint64_t *label_counts,
                          size_t label_count);
