#include "state/kraus.h"

#include "state/apply.h"
#include "state/factors.h"
#include "state/hadamards.h"
#include "state/measure.h"
#include "state/queries.h"

/* So close to 1, a weight is left alone. */
#define NORM_SLACK 1e-9

typedef struct {
    IndexList numbers; /* of the Pauli products that some effect has */
    LIST(uint64_t) starts;
    IndexList qubits;
    LIST(char) letters;
} Effects;

static void list_products(Worker *worker, const Step *step, Effects *effects) {
    const Channel *channel = step->channel;
    LIST_PUSH(worker, effects->starts, 0);
    for (uint32_t number = 0; number < 1u << 2 * channel->qubits; number++) {
        size_t i = 0;
        while (i < channel->count &&
               !(channel->operators[i].effect && channel->operators[i].effect[number] != 0))
            i++;
        if (i == channel->count) continue;
        for (uint32_t own = 0; own < channel->qubits; own++)
            if (number >> 2 * own & 3 && LIST_PUSH(worker, effects->qubits, step_qubit(step, own)))
                LIST_PUSH(worker, effects->letters, "IXYZ"[number >> 2 * own & 3]);
        LIST_PUSH(worker, effects->numbers, number);
        LIST_PUSH(worker, effects->starts, effects->letters.count);
    }
}

static bool is_projector(const Step *step) {
    return is_damping(step) && step->literal_count == 1 && step->matrix[0][0] == 0;
}

/* A collapse frees the qubit, where a damping would leave branches of no weight. */
static void project(Worker *worker, State *state, uint32_t dropped) {
    uint32_t qubit = literal_index(dropped);
    bool kept = !literal_value(dropped);
    double weights[2];
    if (apply_pending_hadamards(worker, state, qubit, qubit + 1) &&
        state_weigh(worker, state, qubit, weights) && (weights[kept] > 0 || fail(worker, SQ_FAULT)))
        state_collapse(worker, state, qubit, kept, weights, NULL);
}

static void apply_steps(Worker *worker, State *state, const Step *steps, size_t count) {
    for (size_t first = 0, end = 0; first < count && !failed(worker); first = ++end) {
        while (end < count && !is_projector(&steps[end]))
            end++;
        state_apply(worker, state, steps + first, end - first);
        if (end < count && !failed(worker)) project(worker, state, steps[end].wires[0]);
    }
}

bool state_apply_operator(Worker *worker, State *state, const Step *channel, size_t number) {
    StepList steps = {0};
    Arena arena = {0};
    emit_operator(&(Emitter){worker, &arena, &steps, NO_RECORD, NULL}, channel, number);
    apply_steps(worker, state, steps.items, steps.count);
    state->phase = unit(state->phase);
    LIST_RELEASE(steps);
    arena_release(&arena);
    return !failed(worker);
}

/* The share of the weight that a damping would leave, as a sum in which nothing cancels. */
static double share_left(Worker *worker, const State *state, const Step *damping) {
    State rest = {0};
    double outside = 0, inside = 1, weights[2];
    state_fork(worker, state, &rest);
    for (size_t i = 0; i < damping->literal_count && !failed(worker); i++) {
        uint32_t qubit = literal_index(damping->wires[i]);
        bool value = literal_value(damping->wires[i]);
        if (!apply_pending_hadamards(worker, &rest, qubit, qubit + 1) ||
            !state_weigh(worker, &rest, qubit, weights))
            break;
        outside += inside * weights[!value] / (weights[0] + weights[1]);
        inside *= weights[value] / (weights[0] + weights[1]);
        if (!is_possible(weights[value], weights[!value])) break;
        if (i + 1 < damping->literal_count) state_collapse(worker, &rest, qubit, value, weights, NULL);
    }
    state_release(worker, &rest);
    return outside + inside * weight(damping->matrix[0]);
}

/* The share of the weight that an operator's steps leave on a copy of the state. It is 0 where a vector could
 * not tell what is left from its rounding. */
static double try_operator(Worker *worker, const State *state, const Step *channel, size_t number) {
    StepList steps = {0};
    Arena arena = {0};
    State copy = {0};
    Trace *trace = worker->trace;
    worker->trace = NULL;
    emit_operator(&(Emitter){worker, &arena, &steps, NO_RECORD, NULL}, channel, number);
    state_fork(worker, state, &copy);
    double share = 1, least = worker->engine->options.single_precision ? 0x1p-26 : 0x1p-66;
    for (size_t at = 0, done = 0; at < steps.count && share > least && !failed(worker); at++) {
        if (!is_damping(&steps.items[at])) continue;
        apply_steps(worker, &copy, steps.items + done, at - done);
        done = at;
        if (!failed(worker)) share *= share_left(worker, &copy, &steps.items[at]);
    }
    worker->trace = trace;
    state_release(worker, &copy);
    LIST_RELEASE(steps);
    arena_release(&arena);
    return share > least ? share : 0;
}

/* What is left of terms that cancel may be rounding, or the work of a chain's cuts, and an operator must not
 * be given a state that it destroys. So one that seems rare is tried, if a copy of the state fits. */
static double probability_of(Worker *worker, const State *state, const Step *step, size_t number,
                             const IndexList *products, const double *values) {
    const KrausOperator *kraus = &step->channel->operators[number];
    if (!kraus->effect) return kraus->weight;
    double sum = 0, doubt = worker->engine->options.single_precision ? 0x1p-18 : RESIDUE_RATIO;
    if (holds_chains(worker)) doubt = fmax(doubt, weight_doubt(worker));
    for (size_t i = 0; i < products->count; i++)
        sum += kraus->effect[products->items[i]] * values[i];
    if (sum > doubt * kraus->weight) return sum;
    if (!holds_chains(worker) && !memory_fits(worker, 128 * (double)state->size)) return 0;
    return kraus->weight * try_operator(worker, state, step, number);
}

bool state_weigh_operators(Worker *worker, State *state, const Step *step, double *probabilities) {
    const Channel *channel = step->channel;
    Effects effects = {0};
    for (uint32_t own = 0; own < channel->qubits && !failed(worker); own++)
        apply_pending_hadamards(worker, state, step_qubit(step, own), step_qubit(step, own) + 1);
    list_products(worker, step, &effects);
    sq_products products = {effects.numbers.count, effects.starts.items, effects.qubits.items,
                            effects.letters.items};
    double *values = allocate(worker, products.count, sizeof *values);
    if (!failed(worker) && state_expectations(worker, state, &products, values))
        for (size_t i = 0; i < channel->count && !failed(worker); i++)
            probabilities[i] = probability_of(worker, state, step, i, &effects.numbers, values);
    memory_release(values);
    LIST_RELEASE(effects.numbers);
    LIST_RELEASE(effects.starts);
    LIST_RELEASE(effects.qubits);
    LIST_RELEASE(effects.letters);
    return !failed(worker);
}

static void normalise_factor(Worker *worker, State *state, uint32_t entry) {
    Factor *factor = factor_at(state, entry);
    if (!spend(worker, SQ_COST_QUERY * (double)factor_size(factor))) return;
    View view = factor_view(factor);
    double total = view_summary(worker, &view).weight;
    if (failed(worker) || fabs(total - 1) < NORM_SLACK) return;
    if (!(total > 0 && total < 1 + SINGLE_NORM_TOLERANCE))
        fail(worker, SQ_FAULT);
    else if ((factor = own_factor(worker, state, entry)))
        factor->form->scale(worker, factor, 1 / sqrt(total));
}

bool state_normalise(Worker *worker, State *state) {
    /* A chain is normalised by each damping. */
    for (uint32_t entry = 0; entry < state->factors.count && !holds_chains(worker) && !failed(worker);
         entry++)
        if (factor_at(state, entry)) normalise_factor(worker, state, entry);
    return !failed(worker);
}
