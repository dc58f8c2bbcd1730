#include "state/apply.h"

#include "factor/apply.h"
#include "state/factors.h"
#include "state/hadamards.h"

size_t state_apply(Worker *worker, State *state, const Step *steps, size_t count) {
    if (!count) return 0;
    if (!holds_product(worker)) {
        Factor *factor = own_factor(worker, state, 0);
        size_t done = factor ? factor_apply(worker, factor, steps, count, &state->phase) : 0;
        if (!failed(worker)) recount(worker, state, factor);
        return done;
    }
    Router router = {worker, state, 0, NO_FACTOR, SIZE_MAX};
    while (router.index < count && route_through_hadamards(&router, &steps[router.index])) {
        router.index++;
        enqueue_followers(&router, steps, count);
    }
    return finish_routing(&router, count);
}
