/* The engine's whole public interface.
 *
 * Calls return a status and never abort. There is no global state: different simulations may be used from
 * different threads at once. Bit i of a key or an outcome is bit i % 64 of its word i / 64. */
#ifndef SPARQSIM_H
#define SPARQSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SQ_MAX_QUBITS 1048576
#define SQ_MAX_CLBITS 16777216
/* Tests this deep take about 2.5 MB of stack. */
#define SQ_MAX_TEST_DEPTH 4096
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

/* ---- The build and the processor ---- */

typedef enum {
    SQ_LEVEL_BASELINE,
    SQ_LEVEL_AVX2,
    SQ_LEVEL_AVX512,
    SQ_LEVEL_COUNT,
} sq_level;

bool sq_level_supported(sq_level level);
bool sq_has_openmp(void);

/* ---- The gate stream ---- */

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
    /* The 4x4 matrix that fills matrices `operand` to `operand` + 3, row by row. Qubit `target` is the lower
     * bit of its index, and that of its one literal the higher. */
    SQ_PAIR,
    SQ_CHANNEL, /* channel `operand`, whose qubit i is that of literal i */
    /* Flips classical bit `operand` at random. The real parts of the first two entries of matrix `target` are
     * the chances of that for a 0 and for a 1. */
    SQ_MISREAD,
    /* Only in a channel's operator. Multiplies by the real part of the first entry of matrix `operand`, from
     * 0 to 1, where the literals hold. It has at least one. */
    SQ_DAMP,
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

/* ---- Setting up ---- */

/* The sizes at which the engine changes method. Tests lower them, so that small states take every path. */
typedef struct {
    size_t parallel_work;   /* estimated nanoseconds from which a loop is shared among threads */
    size_t slice_work;      /* gates times branches, for each page and key word, from which a run is sliced */
    size_t bucket_branches; /* branches that are joined together in the cache */
    size_t max_partitions;  /* destinations of one scatter; more take a second scatter */
    size_t wave_pages;      /* the fewest pages that are scattered before their memory is reused */
    size_t plan_window;     /* records that are fused and ordered together */
    size_t bundle_steps;    /* gates in a row, none interfering, from which they are ordered as one */
    size_t small_qubits;    /* up to which a factor is a plain array; 2 to 10 */
    size_t block_bytes;     /* of a dense vector, which take many gates while they are in the cache */
    size_t long_run; /* gates in a row, none interfering, from which a dense factor takes them as branches */
    size_t path_amplitudes; /* up to which paths, and not the passes within them, are shared among threads */
    size_t waiting_states;  /* the most waiting paths that keep their states; the others are replayed */
    size_t outlook_cost;    /* from which a state that is growing past the budget is refused early */
    size_t algebra_work;    /* multiplications from which a chain calls BLAS or LAPACK */
    size_t share_branches;  /* for each rank, from which a state is spread among the ranks */
    size_t round_pages;     /* the most that one rank sends to another in one round of an exchange */
} sq_tuning;

sq_tuning sq_default_tuning(void);

typedef enum {
    SQ_HOLD_FACTORS,  /* a product of factors, each in the form that suits it */
    SQ_HOLD_BRANCHES, /* one set of branches */
    SQ_HOLD_VECTOR,   /* one vector */
    SQ_HOLD_CHAINS,   /* a product of matrix product states */
    /* Factors under a Clifford frame. The goal is products or counts, and the steps are spelt for it. */
    SQ_HOLD_FRAME,
    SQ_HOLD_DENSITY, /* a density matrix. The goal is products or counts */
} sq_holding;

/* What a run has cost so far, as costs.h counts it. The first three do not depend on the threads. */
typedef struct {
    double spent;      /* without the work that is about to be done */
    double projected;  /* with it, and as if every path cost as much as the first has so far */
    double fraction;   /* of the first path that this covers */
    size_t held_bytes; /* of the memory budget */
} sq_usage;

/* One message between two ranks. */
typedef struct {
    void *data;
    size_t bytes; /* below 2^31 */
} sq_parcel;

/* How the ranks of a distributed run reach each other. Each rank has its own simulation, with
 * SQ_HOLD_BRANCHES and the same job, level and tuning, and makes the same calls on it; all get the same
 * results.
 *
 * The engine calls these on the calling thread, in the same order on every rank. A rank that has failed makes
 * no more calls but `retry`, so the others must then be given a failure: SQ_OUT_OF_MEMORY if that rank is in
 * `retry`, and otherwise SQ_CANCELLED. */
typedef struct {
    uint32_t own, count; /* a count below 2 is a run that is not distributed */
    /* Fills `all` with each rank's `own`, in order. */
    sq_status (*gather)(void *context, const void *own, void *all, size_t bytes);
    /* Each has a parcel for every rank, which is empty for this one. */
    sq_status (*exchange)(void *context, const sq_parcel *sent, const sq_parcel *received);
    /* After a shortage of memory. SQ_OK if every rank comes here with the same `place`. */
    sq_status (*retry)(void *context, const void *place, size_t bytes);
    void *context;
} sq_ranks;

/* The routines of BLAS and LAPACK that chains use. They may be called from several threads at once. */
typedef struct {
    void (*zgemm)(const char *, const char *, int *, int *, int *, void *, void *, int *, void *, int *,
                  void *, void *, int *);
    void (*zgeqp3)(int *, int *, void *, int *, int *, void *, void *, int *, double *, int *);
    void (*zgeqrf)(int *, int *, void *, int *, void *, void *, int *, int *);
    void (*zungqr)(int *, int *, int *, void *, int *, void *, void *, int *, int *);
} sq_algebra;

typedef struct {
    int threads;
    sq_holding holding;
    bool single_precision; /* for dense vectors */
    double tolerance;      /* the weight that chains may drop on any path, beyond rounding residue */
    sq_level level;
    size_t memory_budget;
    sq_tuning tuning;
    /* Called on the calling thread about twenty times a second; returns false to cancel. May be NULL. */
    bool (*poll)(void *context);
    /* Called on the calling thread before the projected cost would pass `cost_limit`. Returns the next limit,
     * or a negative number to cancel. May be NULL; if it is not, a state that is seen to be growing past the
     * memory budget is refused before it gets there. */
    double (*checkpoint)(void *context, const sq_usage *usage);
    double cost_limit;
    /* Called on any thread, once a chain has large bonds; returns NULL to cancel. May be NULL. */
    const sq_algebra *(*load_algebra)(void *context);
    void *context;
    sq_ranks ranks;
} sq_options;

/* What the caller will ask for. Each allows the rewrites more than the one before. */
typedef enum {
    SQ_GOAL_STATE,
    SQ_GOAL_AMPLITUDES,
    SQ_GOAL_PRODUCTS, /* expectations and marginals */
    SQ_GOAL_COUNTS,
} sq_goal;

/* Each takes steps and gives steps; rewrites/ and lift/ describe them. */
typedef enum {
    SQ_REWRITE_POSTPONE,
    SQ_REWRITE_LIFT,
    SQ_REWRITE_LINE_UP,
    SQ_REWRITE_SPELL_FOR_FRAME,
    SQ_REWRITE_BUNDLE,
    SQ_REWRITE_FUSE,
    SQ_REWRITE_MEASURE_EARLY,
    SQ_REWRITE_FINAL_FLIPS,
    SQ_REWRITE_ORDER_BY_SIZE,
    SQ_REWRITE_ORDER_BY_WIDTH,
    SQ_REWRITE_COUNT,
} sq_rewrite;

/* For each record. Bit i of `rewrites` stands for rewrite i. */
double sq_planning_cost(uint32_t rewrites);

typedef struct {
    uint32_t qubits;
    uint64_t shots;
    uint64_t seed;
    sq_goal goal;
    uint32_t rewrites; /* a set. They run in the order above, except for those that the goal rules out */
    /* Bit i of an outcome is classical bit shown[i]; without `shown` it is qubit i. */
    const uint32_t *shown;
    size_t shown_count;
    /* Makes the first path a fair draw from the shots, which can hold more states in memory. */
    bool fair_first_path; /* not with noise */
    bool lists_shots;     /* whether the caller will use sq_list_shots, and not the tally */
} sq_job;

typedef struct sq_simulation sq_simulation;

/* Even on failure the simulation needs sq_destroy. */
sq_status sq_create(const sq_options *options, const sq_job *job, sq_simulation **simulation);
void sq_destroy(sq_simulation *simulation);
/* Between paths. Tests use it to replay a path in other forms than it first had. */
sq_status sq_retune(sq_simulation *simulation, const sq_tuning *tuning);

/* ---- Running ----
 *
 * A path is the shots that have had the same random outcomes so far. One path is current; a random
 * measurement sets part of its shots aside as a waiting path. After a failure only sq_get_report and
 * sq_destroy may be called. */

typedef struct {
    uint64_t tag;   /* of the block whose end the path has reached */
    uint64_t shots; /* on the path */
    bool shared;    /* whether another path may yet reach the end of that block */
    bool random;    /* whether a measurement or reset on the path has been random */
} sq_stop;

/* Puts the current path at the start of a block. */
sq_status sq_enter(sq_simulation *simulation, const sq_block *block, uint64_t tag);
/* Runs the current path to the end of a block. When memory is short it may start again from the first block,
 * with the same outcomes, and so stop at that block's end. */
sq_status sq_advance(sq_simulation *simulation, sq_stop *stop);
/* Gives the current path, which has advanced, branches of the caller's choosing: in place of its state, or
 * with `append` beside it. Only for SQ_HOLD_BRANCHES on one rank. The keys must be distinct, and the
 * amplitudes (re, im) non-zero, in the end normalised, and aligned to 16 bytes. */
sq_status sq_load(sq_simulation *simulation, const uint64_t *keys, const double *amplitudes, size_t count,
                  bool append);
/* One of the block's `reads`. */
bool sq_read_bit(const sq_simulation *simulation, uint32_t clbit);
/* Ends the current path's shots: draws their final measurements and adds them to the tally. */
sq_status sq_sample(sq_simulation *simulation);
/* Makes a waiting path current. Returns false when there is none. */
bool sq_backtrack(sq_simulation *simulation);
/* Advances and samples every waiting path of a program that has one block. */
sq_status sq_finish(sq_simulation *simulation);

typedef struct {
    size_t count;
    size_t words;
    const uint64_t *rows; /* each is a number of shots, then the `words` words of their outcome */
} sq_tally;

sq_tally sq_get_tally(const sq_simulation *simulation);
/* Once every path has been sampled: the outcomes of the next `count` shots, in random order. Each takes whole
 * bytes, with its first bit the lowest. The order depends on the counts that are asked for. */
sq_status sq_list_shots(sq_simulation *simulation, size_t count, uint8_t *outcomes);

/* ---- The current path's state, before its final measurements ---- */

/* The state has as many branches as the product of these counts, which need room for one a qubit and one
 * more. A frame or a density matrix counts 0, as does a chain unless the goal is the state. This also checks
 * the norm, so it comes before the calls that read amplitudes or marginals. */
sq_status sq_branch_counts(sq_simulation *simulation, uint64_t *counts, size_t *count);
sq_status sq_marginals(sq_simulation *simulation, double *probabilities);
sq_status sq_amplitude(sq_simulation *simulation, const uint64_t *key, double *amplitude);
/* The next three need the state for a goal.
 * The `count` heaviest branches, heaviest first. `count` is lowered if there are fewer. */
sq_status sq_top(sq_simulation *simulation, size_t *count, uint64_t *keys, double *amplitudes);
/* These two are not for a distributed run.
 * Every branch, in no order. `count` is their number, and the amplitudes are aligned to 16 bytes. */
sq_status sq_branches(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes);
/* Fills in a vector of 2^qubits amplitudes, which is zeroed and aligned to 16 bytes. */
sq_status sq_vector(sq_simulation *simulation, double *amplitudes);

/* Pauli product p has letters[i], an X, Y or Z, on qubits[i], for i from starts[p] up to starts[p + 1]. Its
 * qubits are distinct. */
typedef struct {
    size_t count;
    const uint64_t *starts;
    const uint32_t *qubits;
    const char *letters;
} sq_products;

sq_status sq_expectations(sq_simulation *simulation, const sq_products *products, double *values);

/* ---- Light cones ---- */

/* A circuit of its own that gives some products the expectations that they have in the whole one. */
typedef struct {
    sq_block block;
    uint32_t qubits;
    sq_products products;    /* on its own qubits */
    const uint32_t *numbers; /* of those products, among all */
    double cost;             /* if it were held as one vector */
} sq_cone;

/* In place of running the block. There are no cones if a measurement or reset before its end could be random.
 * `cost` is theirs together. */
sq_status sq_find_cones(sq_simulation *simulation, const sq_block *block, const sq_products *products,
                        size_t *count, double *cost);
/* The cone lasts until the next call. */
sq_status sq_get_cone(sq_simulation *simulation, size_t number, sq_cone *cone);

/* ---- Progress and profile ---- */

typedef enum {
    SQ_PASS_PLAN,
    SQ_PASS_DIRECT,
    SQ_PASS_SLICED,
    SQ_PASS_PARTITION,
    SQ_PASS_JOIN,
    SQ_PASS_SMALL,
    SQ_PASS_DENSE,
    SQ_PASS_BORROW,
    SQ_PASS_CHAIN,
    SQ_PASS_FRAME,
    SQ_PASS_MERGE,
    SQ_PASS_REFORM,
    SQ_PASS_MEASURE,
    SQ_PASS_SAMPLE,
    SQ_PASS_QUERY,
    SQ_PASS_SHARE,
    SQ_PASS_EXCHANGE,
    SQ_PASS_COUNT,
} sq_pass;

typedef struct {
    uint64_t passes;
    uint64_t gates;
    uint64_t branches; /* at the start of each pass, added up */
    double seconds;
    double serial_seconds; /* outside the loops that threads could share */
} sq_pass_total;

typedef struct {
    uint64_t steps; /* gates applied, after fusion */
    uint64_t branches;
} sq_trace_point;

typedef struct {
    double fraction; /* a rough measure of the work done */
    uint64_t branches;
    uint64_t peak_branches;
    uint64_t peak_bytes;
    double refused_bytes; /* what the factor that did not fit would have taken, where that is known */
    uint32_t refused_qubits;
    uint64_t tag; /* the block and the record being worked on */
    uint64_t record;
    double cost;             /* as costs.h counts it */
    uint64_t replays;        /* paths that started again because memory was short */
    double discarded_weight; /* the most on any path; negative unless the state is held as chains */
    sq_pass_total passes[SQ_PASS_COUNT];
    const sq_trace_point *trace; /* along the first path */
    size_t trace_count;
} sq_report;

/* May be called from `poll`. */
sq_report sq_get_report(const sq_simulation *simulation);

/* ---- Registers ----
 *
 * A state that lasts between calls, and takes operations on whole fields of its keys. Once a call has spoilt
 * it, only sq_registers_report and sq_registers_destroy may be called. */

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

#endif
