/* Chooses the kind of pass for the next steps. */
#include "sparse/passes.h"

size_t sparse_apply(Worker *worker, Sparse *state, const Step *steps, size_t count) {
    if (steps->kind == STEP_MIX) return mix_pass(worker, state, steps, count);
    size_t length = 1;
    while (length < count && steps[length].kind != STEP_MIX)
        length++;
    return run_pass(worker, state, steps, length);
}
