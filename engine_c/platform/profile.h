/* Time spent in each kind of pass, and the size of the state along the circuit. */
#pragma once

#include "sparqsim.h"

enum {
    TRACE_POINTS = 1024,
};

typedef struct {
    sq_pass_total passes[SQ_PASS_COUNT];
    double loop_seconds;         /* in loops that threads could share */
    double loop_seconds_claimed; /* by the passes so far */
    bool in_loop;
} Profile;

/* When it fills, neighbouring points merge and keep the larger size, so that no peak is lost. */
typedef struct {
    sq_trace_point points[TRACE_POINTS];
    size_t count;
    uint64_t steps;
    uint64_t others;  /* branches outside the factor that is being worked on */
    uint64_t spacing; /* steps that one point covers at least */
} Trace;

double seconds_now(void);

/* Adds to the total's time. Of that, the profile's `loop_seconds` beyond `*claimed` were not serial. */
void add_seconds(sq_pass_total *total, double seconds, const Profile *profile, double *claimed);
void profile_pass(Profile *profile, sq_pass pass, double started, uint64_t gates, uint64_t branches);
/* For work that may hold other passes: a clock that stands still during those, and a pass timed by it. */
double profile_clock(const Profile *profile);
void profile_outer_pass(Profile *profile, sq_pass pass, double clock, uint64_t branches);
void profile_add(Profile *profile, const Profile *more);
void trace_add(Trace *trace, uint64_t steps, uint64_t branches);
