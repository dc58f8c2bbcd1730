#include "chain/apply.h"

#include <stdlib.h>

#include "chain/gather.h"
#include "platform/parallel.h"

/* Its actions span no site in common, so threads can share them. */
typedef struct {
    Chain *chain;
    const Gathering *gathering;
    const Action *actions;
    double droppable_share;
    Discards *discards; /* for each action */
} Layer;

static size_t span_of(const Action *action) {
    return action->last - action->first + 1;
}

static bool is_on_neighbours(const Action *action) {
    return action->kind == ACTION_PAIR && span_of(action) == 2;
}

static void apply_action(Worker *worker, void *context, size_t index) {
    const Layer *layer = context;
    const Action *action = &layer->actions[index];
    Site *sites = layer->chain->sites.items + action->first;
    Stretch stretch = {worker, sites, span_of(action), layer->droppable_share, {0, 0}};
    if (action->kind == ACTION_LOCAL) {
        matrix_turn(half_of(sites->tensor, 0), half_of(sites->tensor, 1), &action->local);
    } else if (is_on_neighbours(action)) {
        stretch_apply_pair(&stretch, &action->pair);
    } else {
        Operator operator = operator_of(worker, layer->gathering, action);
        if (!failed(worker)) stretch_apply(&stretch, &operator);
        memory_release(operator.locals);
    }
    layer->discards[index] = stretch.discards;
}

static double action_cost(const Chain *chain, const Action *action) {
    const Site *sites = chain->sites.items + action->first;
    if (action->kind == ACTION_LOCAL)
        return SQ_COST_SMALL_GATE * (double)(left_bond(sites) * sites->tensor.columns);
    return is_on_neighbours(action) ? stretch_pair_cost(sites)
                                    : stretch_cost(sites, span_of(action), action->terms);
}

static size_t entries_in(const Chain *chain, const Action *actions, size_t count) {
    size_t entries = 0;
    for (const Action *action = actions; action < actions + count; action++)
        for (size_t at = action->first; at <= action->last; at++)
            entries += left_bond(&chain->sites.items[at]) * chain->sites.items[at].tensor.columns;
    return entries;
}

static double layer_cost(const Layer *layer, size_t count) {
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += action_cost(layer->chain, &layer->actions[i]);
    return cost;
}

static void apply_layer(Worker *worker, Layer *layer, size_t count, Discards *discards) {
    Chain *chain = layer->chain;
    double cost = layer_cost(layer, count);
    size_t cuts = 0, before = entries_in(chain, layer->actions, count);
    for (const Action *action = layer->actions; action < layer->actions + count; action++) {
        cuts += span_of(action) - 1;
        chain_note_change(chain, action->first, action->last + 1);
    }
    layer->droppable_share = droppable_share(worker, discards, cuts);
    if (!spend(worker, cost) || !parallel_for(worker, count, (size_t)cost, apply_action, layer)) return;
    /* Part of the work was on the new bonds, which show only now. */
    charge(worker, fmax(0, layer_cost(layer, count) - cost) / 4);
    for (size_t i = 0; i < count; i++)
        note_discards(worker, discards, layer->discards[i]);
    chain->size += entries_in(chain, layer->actions, count) - before;
    note_size(worker, chain->size);
}

static int compare_layers(const void *first, const void *second) {
    const Action *a = first, *b = second;
    if (a->layer != b->layer) return a->layer < b->layer ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

bool chain_apply(Worker *worker, Chain *chain, Discards *discards, const Step *steps, size_t count) {
    Gathering gathering;
    gather_gates(worker, chain, steps, count, &gathering);
    Action *actions = gathering.actions.items;
    size_t total = gathering.actions.count;
    Layer layer = {chain, &gathering, .discards = allocate(worker, total, sizeof(Discards))};
    if (!failed(worker)) qsort(actions, total, sizeof *actions, compare_layers);
    for (size_t start = 0, end = 0; start < total && keep_going(worker); start = end) {
        while (end < total && actions[end].layer == actions[start].layer)
            end++;
        worker->meter.step = steps[(count * end - 1) / total].operand;
        layer.actions = actions + start;
        apply_layer(worker, &layer, end - start, discards);
    }
    memory_release(layer.discards);
    gathering_release(&gathering);
    return !failed(worker);
}

/* A measurement changes every bond up to the nearest cut on either side. */
static Stretch entangled_with(const Chain *chain, uint32_t position) {
    Site *first = &chain->sites.items[chain->site_of.items[position]], *last = first;
    while (left_bond(first) > 1)
        first--;
    while (right_bond(last) > 1)
        last++;
    return (Stretch){.sites = first, .count = (size_t)(last - first) + 1};
}

bool chain_confirm_weights(Worker *worker, const Chain *chain, uint32_t position, double *weights) {
    if (fmin(weights[0], weights[1]) > weight_doubt(worker)) return true;
    Stretch stretch = entangled_with(chain, position);
    stretch.worker = worker;
    for (int value = 0; value < 2; value++)
        if (weights[value] <= weight_doubt(worker) &&
            spend(worker, stretch_cost(stretch.sites, stretch.count, 1) / 2))
            weights[value] = stretch_weigh(&stretch, position, value);
    correct_weights(worker, weights, 2);
    return !failed(worker);
}

double chain_collapse_cost(const Chain *chain, uint32_t position) {
    Stretch stretch = entangled_with(chain, position);
    return SQ_COST_CHAIN_CUT + stretch_cost(stretch.sites, stretch.count, 1);
}

static Stretch entangled_with_all(const Chain *chain, const uint32_t *literals, size_t count) {
    Stretch all = entangled_with(chain, literal_index(literals[0]));
    for (size_t i = 1; i < count; i++) {
        Stretch own = entangled_with(chain, literal_index(literals[i]));
        Site *end =
            own.sites + own.count > all.sites + all.count ? own.sites + own.count : all.sites + all.count;
        if (own.sites < all.sites) all.sites = own.sites;
        all.count = (size_t)(end - all.sites);
    }
    return all;
}

/* On several sites it is the identity, less a share of their projector. */
static void write_damping(const Chain *chain, Stretch stretch, const uint32_t *literals, size_t count,
                          double factor, Operator *damping) {
    for (size_t i = 0; i < stretch.count * damping->terms; i++)
        damping->locals[i] = LOCAL_IDENTITY;
    for (size_t i = 0; i < count; i++) {
        size_t at =
            (size_t)(&chain->sites.items[chain->site_of.items[literal_index(literals[i])]] - stretch.sites);
        bool value = literal_value(literals[i]);
        Amplitude kept = {i ? 1 : factor - 1, 0};
        if (count == 1)
            damping->locals[at] = local_phase(value, (Amplitude){factor, 0});
        else
            damping->locals[2 * at + 1] =
                value ? local_diagonal(AMPLITUDE_ZERO, kept) : local_diagonal(kept, AMPLITUDE_ZERO);
    }
}

bool chain_damp(Worker *worker, Chain *chain, Discards *discards, const uint32_t *literals, size_t count,
                double factor) {
    Stretch stretch = entangled_with_all(chain, literals, count);
    size_t first = (size_t)(stretch.sites - chain->sites.items), terms = smaller(count, 2);
    stretch.worker = worker;
    stretch.droppable_share = droppable_share(worker, discards, stretch.count);
    Operator damping = {terms, allocate(worker, terms * stretch.count, sizeof(Local)), false};
    if (!damping.locals) return false;
    write_damping(chain, stretch, literals, count, factor, &damping);
    stretch_apply(&stretch, &damping);
    memory_release(damping.locals);
    if (failed(worker)) return false;
    matrix_scale(stretch.sites->tensor, 1 / sqrt(matrix_weight(stretch.sites->tensor)));
    note_discards(worker, discards, stretch.discards);
    chain_note_change(chain, first, first + stretch.count);
    chain_recount(chain);
    return true;
}
