#include "state/measure.h"

#include "platform/random.h"
#include "state/factors.h"
#include "steps/bloch.h"

/* How far rounding may take the squared length of a pure qubit's Bloch vector below 1. */
#define PURITY_TOLERANCE 0x1p-36

bool state_weigh(Worker *worker, State *state, uint32_t qubit, double *weights) {
    const Place *place = &state->places[qubit];
    if (place->factor != NO_FACTOR)
        return factor_weigh(worker, factor_at(state, place->factor), place->position, weights);
    weights[place->position] = 1;
    weights[!place->position] = 0;
    return true;
}

bool state_collapse(Worker *worker, State *state, uint32_t qubit, bool outcome, const double *weights,
                    State *other) {
    Place place = state->places[qubit];
    if (place.factor == NO_FACTOR) return true;
    bool is_large = factor_at(state, place.factor)->form->is_large;
    if (is_large && weights[!outcome] == 0) return true;

    /* The factor is split in two, not copied. */
    Factor *factor = own_factor(worker, state, place.factor), *half = NULL;
    if (!factor || (other && !(state_fork(worker, state, other) && (half = factor_create(worker)))))
        return false;
    if (other) {
        factor_release(worker, factor);
        other->factors.items[place.factor] = half;
        half->discards = &other->discards;
    }
    if (!factor_collapse(worker, factor, place.position, outcome, weights, half) ||
        (other && !tidy_factor(worker, other, place.factor)) || !tidy_factor(worker, state, place.factor))
        return false;
    if (is_large) note_size(worker, larger(1, state->size));
    return true;
}

static bool find_bloch_vector(Worker *worker, Factor *factor, uint32_t position, Axis *vector) {
    size_t words = factor_words(factor);
    uint64_t *none = allocate_zeroed(worker, 2 * words, sizeof *none);
    if (!none) return false;
    uint64_t *own = none + words;
    set_bit(own, position, true);
    Pauli paulis[4];
    for (size_t i = 0; i < 4; i++)
        paulis[i] = (Pauli){i & 1 ? own : none, i & 2 ? own : none, words, i, 0};
    factor->form->expectations(worker, factor, paulis, 4);
    memory_release(none);
    double values[4];
    for (size_t i = 0; i < 4; i++)
        values[paulis[i].number] = paulis[i].value;
    *vector = (Axis){values[1] / values[0], values[3] / values[0], values[2] / values[0]};
    return !failed(worker);
}

/* A Bloch vector shortens only by the square of what is entangled, so its length hides amplitudes of 1e-8.
 * They show in a copy whose qubit is turned to 0. */
static bool lies_along(Worker *worker, const Factor *factor, uint32_t position, Axis axis) {
    Local turn = local_dagger(local_basis(axis));
    Step step = {.kind = STEP_MIX, .target_count = 1, .wires = &position, .matrix = turn.m};
    Amplitude phase = AMPLITUDE_ONE;
    double weights[2];
    Factor *copy = factor_copy(worker, factor);
    Discards discards = {0};
    if (copy) copy->discards = &discards;
    bool along = copy && copy->form->apply(worker, copy, &step, 1, &phase) &&
                 factor_weigh(worker, copy, position, weights) && !is_possible(weights[1], weights[0]);
    factor_release(worker, copy);
    return along;
}

bool state_is_unentangled(Worker *worker, State *state, uint32_t qubit, bool thorough) {
    Place place = state->places[qubit];
    Factor *factor = factor_at(state, place.factor);
    if (factor_qubit_count(factor) == 1) return true;
    /* Ranks have different amounts of memory free, and must all decide alike. */
    if (!thorough || worker->engine->options.single_precision || is_distributed(worker) ||
        !memory_fits(worker, 64 * (double)factor_size(factor)))
        return false;

    Axis axis;
    return find_bloch_vector(worker, factor, place.position, &axis) &&
           1 - axis_dot(axis, axis) < PURITY_TOLERANCE &&
           lies_along(worker, factor, place.position, axis_along(axis.x, axis.y, axis.z));
}
