#define _DEFAULT_SOURCE
#include "platform/profile.h"

#include <time.h>

#include "platform/bits.h"

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void add_seconds(sq_pass_total *total, double seconds, const Profile *profile, double *claimed) {
    double serial = seconds - (profile->loop_seconds - *claimed);
    total->seconds += seconds;
    total->serial_seconds += serial > 0 ? serial : 0;
    *claimed = profile->loop_seconds;
}

void profile_pass(Profile *profile, sq_pass pass, double started, uint64_t gates, uint64_t branches) {
    sq_pass_total *total = &profile->passes[pass];
    total->passes++;
    total->gates += gates;
    total->branches += branches;
    add_seconds(total, seconds_now() - started, profile, &profile->loop_seconds_claimed);
}

static double profile_seconds(const Profile *profile) {
    double seconds = 0;
    for (size_t pass = 0; pass < SQ_PASS_COUNT; pass++)
        seconds += profile->passes[pass].seconds;
    return seconds;
}

double profile_clock(const Profile *profile) {
    return seconds_now() - profile_seconds(profile);
}

void profile_outer_pass(Profile *profile, sq_pass pass, double clock, uint64_t branches) {
    profile_pass(profile, pass, clock + profile_seconds(profile), 0, branches);
}

void profile_add(Profile *profile, const Profile *more) {
    for (size_t pass = 0; pass < SQ_PASS_COUNT; pass++) {
        profile->passes[pass].passes += more->passes[pass].passes;
        profile->passes[pass].gates += more->passes[pass].gates;
        profile->passes[pass].branches += more->passes[pass].branches;
        profile->passes[pass].seconds += more->passes[pass].seconds;
    }
}

static sq_trace_point merge(sq_trace_point earlier, sq_trace_point later) {
    return (sq_trace_point){later.steps, larger(earlier.branches, later.branches)};
}

void trace_add(Trace *trace, uint64_t steps, uint64_t branches) {
    sq_trace_point *points = trace->points;
    sq_trace_point point = {trace->steps += steps, branches};
    size_t count = trace->count;
    if (count >= 2 && points[count - 1].steps - points[count - 2].steps < trace->spacing) {
        points[count - 1] = merge(points[count - 1], point);
        return;
    }
    if (count == TRACE_POINTS) {
        count /= 2;
        for (size_t i = 0; i < count; i++)
            points[i] = merge(points[2 * i], points[2 * i + 1]);
        trace->spacing = trace->steps / count;
    }
    points[count] = point;
    trace->count = count + 1;
}
