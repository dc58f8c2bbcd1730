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
#define SQ_MAX_TEST_DEPTH 4096

typedef enum {
    SQ_OK,
    SQ_OUT_OF_MEMORY,
    SQ_CANCELLED,
    SQ_INVALID, /* the caller broke a rule of this header */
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
    SQ_STORE,   /* writes the value `target` to classical bit `operand` */
} sq_kind;

typedef struct {
    uint32_t head; /* kind | label << 8; a gate's first record has a label, and its others have 0 */
    uint32_t target;
    uint32_t operand;
    uint32_t literals; /* where its list starts in the block's `literals` */
} sq_record;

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
    size_t bundle_records;  /* gates in a row, none interfering, from which they are ordered as one */
} sq_tuning;

sq_tuning sq_default_tuning(void);

typedef struct {
    int threads;
    sq_level level;
    size_t memory_budget;
    sq_tuning tuning;
    /* Called on the calling thread about twenty times a second; returns false to cancel. May be NULL. */
    bool (*poll)(void *context);
    void *poll_context;
} sq_options;

typedef struct {
    uint32_t qubits;
    uint64_t shots;
    uint64_t seed;
    /* Bit i of an outcome is classical bit shown[i]; without `shown` it is qubit i. */
    const uint32_t *shown;
    size_t shown_count;
    /* Makes the first path a fair draw from the shots, which can hold more states in memory. */
    bool fair_first_path;
} sq_job;

typedef struct sq_simulation sq_simulation;

/* Even on failure the simulation needs sq_destroy. */
sq_status sq_create(const sq_options *options, const sq_job *job, sq_simulation **simulation);
void sq_destroy(sq_simulation *simulation);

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
 * with `append` beside it. The keys must be distinct, and the amplitudes (re, im) non-zero and in the end
 * normalised. `amplitudes` is aligned to 16 bytes. */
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

/* ---- The current path's state, before its final measurements ---- */

uint64_t sq_branch_count(const sq_simulation *simulation);
sq_status sq_marginals(sq_simulation *simulation, double *probabilities);
sq_status sq_amplitude(sq_simulation *simulation, const uint64_t *key, double *amplitude);
/* The `count` heaviest branches, heaviest first. `count` is at most the number of branches. */
sq_status sq_top(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes);
/* `paulis` has an X, Y or Z for each of the distinct `qubits`. This disturbs the last digits of the state
 * and the order of its branches, so it belongs after sampling and the other queries. */
sq_status sq_expectation(sq_simulation *simulation, const uint32_t *qubits, const char *paulis, size_t count,
                         double *value);

/* ---- Progress and profile ---- */

typedef enum {
    SQ_PASS_PLAN,
    SQ_PASS_DIRECT,
    SQ_PASS_SLICED,
    SQ_PASS_PARTITION,
    SQ_PASS_JOIN,
    SQ_PASS_MEASURE,
    SQ_PASS_SAMPLE,
    SQ_PASS_QUERY,
    SQ_PASS_COUNT,
} sq_pass;

typedef struct {
    uint64_t passes;
    uint64_t gates;
    uint64_t branches; /* at the start of each pass, added up */
    double seconds;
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
    uint64_t tag; /* the block and the record being worked on */
    uint64_t record;
    uint64_t replays; /* paths that started again because memory was short */
    sq_pass_total passes[SQ_PASS_COUNT];
    const sq_trace_point *trace; /* along the first path */
    size_t trace_count;
} sq_report;

/* May be called from `poll`. */
sq_report sq_get_report(const sq_simulation *simulation);

#endif
