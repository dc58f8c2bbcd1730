/* Noise splits a path only where it strikes one of its shots, and the gaps between strikes are drawn. So
 * shots with the same errors so far share their work, and the gates between two strikes share their passes.
 */
#pragma once

#include "paths/walker.h"

/* Whether noise with that hazard for each shot strikes at a place. If not, it uses up some of the gap. */
static inline bool strikes(const Path *path, size_t place, double hazard, double *hazard_left) {
    if (is_replaying(path)) return is_logged_next(path, place);
    if (hazard >= *hazard_left) return true;
    *hazard_left -= hazard;
    return false;
}

typedef struct Strike {
    size_t place;
    double hazard;
    size_t count; /* of outcomes. The shots that are spared have the first */
    /* The odds of each outcome for a shot that is struck. */
    bool (*weigh)(Walker *walker, const struct Strike *strike, double *odds);
    const void *subject;
} Strike;

/* The current path's outcome, drawn or replayed. The paths for other outcomes wait at the same place, and
 * find theirs in their logs. A failure is left in the worker. */
uint32_t take_strike(Walker *walker, const Strike *strike);

/* For a strike whose subject is a mixture's Channel, and for a flip that has no subject. */
bool weigh_mixture(Walker *walker, const Strike *strike, double *odds);
