/* Progress and profile. */
#pragma once

#include "sparqsim/simulation.h"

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
