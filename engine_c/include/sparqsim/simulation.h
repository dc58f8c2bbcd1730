/* Setting a job up, and running it. */
#pragma once

#include "sparqsim/options.h"
#include "sparqsim/stream.h"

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

/* A job with at least so many shots shares them among its paths in proportion, and not at random. A path's
 * share is then its probability, to rounding. */
#define SQ_EXACT_SHOTS 0x8000000000000000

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
    bool fair_first_path;  /* not with noise */
    bool lists_shots;      /* whether the caller will use sq_list_shots, and not the tally */
    bool asks_every_block; /* whether queries may come at the end of any block. No step may be postponed */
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
/* Between blocks, of a job that asks at every one: says that the next block starts by resetting every qubit.
 * Where that would split the path or leave a phase, the state becomes all zeros at once. */
sq_status sq_forget_state(sq_simulation *simulation);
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
void sq_clear_tally(sq_simulation *simulation);
/* Once every path has been sampled: the outcomes of the next `count` shots, in random order. Each takes whole
 * bytes, with its first bit the lowest. The order depends on the counts that are asked for. */
sq_status sq_list_shots(sq_simulation *simulation, size_t count, uint8_t *outcomes);
