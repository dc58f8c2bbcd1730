/* Registers: a state that lasts between calls, and takes operations on whole fields of its keys. Once a call
 * has spoilt it, only sq_registers_report and sq_registers_destroy may be called. */
#pragma once

#include "sparqsim/report.h"

#define SQ_MAX_GATE_QUBITS 5
#define SQ_CALL_BRANCHES 65536

/* Up to 64 neighbouring qubits, as a number whose lowest bit is qubit `start`. */
typedef struct {
    uint32_t start;
    uint32_t width;
} sq_field;

/* An input, times 2^shift, is rounded down as it is read, and a result as it is written. An input must then
 * fit 128 bits with its sign. */
typedef struct {
    sq_field field; /* a width of 0 stands for `constant` */
    bool is_signed;
    int32_t shift;
    uint64_t constant;
} sq_operand;

/* The operands are those that change, t and u, and then the inputs a, b and so on. None overlaps one that
 * changes. Results wrap around. Where a modulus is taken, it is `argument`, and 0 stands for none; a t that
 * is not below it is left alone. An angle is a fraction of a full turn, negated if `argument` is not 0. */
typedef enum {
    SQ_DO_GATE,       /* the unitary `data` on the operands, each one qubit, where the literals hold */
    SQ_DO_VARY,       /* the same, on at most one: `data` is A then B, for A cos(value) + B sin(value) */
    SQ_DO_ACCUMULATE, /* adds the side where qubit t is 0, times parameters 0 and 1 as re and im, to the other
                       */
    SQ_DO_ROTATE,     /* [[cos a, -sin a], [sin a, cos a]] on qubit t */
    SQ_DO_PHASE,      /* multiplies by exp(i a) */

    SQ_DO_WHERE,  /* the next `length` operations, on the branches where the literals hold */
    SQ_DO_REPEAT, /* the next `length` operations, `argument` times */
    SQ_DO_CHECK,  /* spoils the state, with SQ_INVALID, unless the literals hold in every branch */
    SQ_DO_LOAD,   /* t ^= data[a, b, ... side by side, a lowest]; `data` has a word for every address */
    SQ_DO_CALL,   /* t ^= the result of `data`, an sq_function */

    SQ_DO_ADD,         /* t += a, with a modulus */
    SQ_DO_SUBTRACT,    /* t -= a, with a modulus */
    SQ_DO_SCALE,       /* t *= a, with a modulus; a must be invertible */
    SQ_DO_XOR,         /* t ^= a */
    SQ_DO_ROLL_LEFT,   /* moves the bits of t round by a places */
    SQ_DO_ROLL_RIGHT,  /* the other way */
    SQ_DO_SWAP,        /* exchanges t and u */
    SQ_DO_MULTIPLY,    /* t ^= a * b, with a modulus */
    SQ_DO_POWER,       /* t ^= a to the power b, with a modulus; b is not negative */
    SQ_DO_DIVIDE,      /* t ^= a / b rounded down, and u ^= the remainder; 0 and a where b is 0 */
    SQ_DO_SQRT,        /* t ^= the square root of a, rounded down; 0 where a is negative */
    SQ_DO_COMPARE,     /* t ^= bit 0, 1 or 2 of `argument`, as a is below, equal to or above b */
    SQ_DO_AND,         /* t ^= a & b */
    SQ_DO_OR,          /* t ^= a | b */
    SQ_DO_SHIFT_LEFT,  /* t ^= a << b; b is not negative */
    SQ_DO_SHIFT_RIGHT, /* t ^= a >> b; b is not negative */
    SQ_ACTION_COUNT,
} sq_action;

/* A function that the caller works out, on the calling thread, for up to SQ_CALL_BRANCHES branches at once.
 */
typedef struct {
    /* Returning false ends the run with SQ_CANCELLED before this operation, and does not spoil the state. */
    bool (*call)(void *context);
    void *context;
    uint64_t *columns; /* SQ_CALL_BRANCHES words for each operand; the call fills the first column */
    size_t count;      /* of branches; set before each call */
} sq_function;

typedef struct {
    sq_action action;
    const sq_operand *operands;
    size_t operand_count;
    const uint32_t *literals; /* 2 * qubit + value, each qubit at most once */
    size_t literal_count;
    void *data; /* matrices are row by row, each entry as re, im; operand 0 is the lowest bit */
    uint64_t argument;
    size_t length;
    double scale, offset; /* the value of SQ_DO_VARY is scale * parameters[argument] + offset */
} sq_operation;

typedef struct sq_registers sq_registers;

/* One branch, with a key of one word that is 0. Even on failure the state needs sq_registers_destroy. */
sq_status sq_registers_create(const sq_options *options, uint64_t seed, sq_registers **registers);
void sq_registers_destroy(sq_registers *registers);
/* Replaces the branches and the account by copies of `original`'s. The options and the random stream stay. */
sq_status sq_registers_assign(sq_registers *registers, const sq_registers *original);
/* Gives the keys room for this many qubits. Those that are dropped must be 0. */
sq_status sq_registers_resize(sq_registers *registers, size_t qubits);
/* Runs the operations once for each of the `rows` rows of `parameters`. */
sq_status sq_registers_run(sq_registers *registers, const sq_operation *operations, size_t count,
                           const double *parameters, size_t rows, size_t columns);
/* Keeps the branches where the literals hold, normalised, and gives the weight that they had. If that is 0,
 * it changes nothing. */
sq_status sq_registers_select(sq_registers *registers, const uint32_t *literals, size_t count,
                              double *weight);

/* For each field, a column of its value in every branch; and the branches' amplitudes. */
sq_status sq_registers_read(sq_registers *registers, const sq_field *fields, size_t count, uint64_t *columns,
                            double *amplitudes);
/* A row for each branch that was drawn: its shots, then the fields' values. */
sq_status sq_registers_sample(sq_registers *registers, const sq_field *fields, size_t count, uint64_t shots,
                              uint64_t *rows, size_t *row_count);
sq_status sq_registers_amplitude(sq_registers *registers, const uint64_t *key, double *amplitude);

typedef struct {
    bool spoilt;
    uint64_t branches;
    uint64_t peak_branches;
    uint64_t rows;                 /* finished in the latest run */
    const sq_operation *operation; /* the latest to start */
    const sq_pass_total *totals;   /* for each action; a run of gates counts under its first */
} sq_registers_account;

/* May be called from `poll`. */
sq_registers_account sq_registers_report(const sq_registers *registers);
