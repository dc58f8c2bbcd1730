#include "chain/gather.h"

#include <string.h>

#include "chain/decompose.h"
#include "steps/unitary.h"

#define NO_LEG UINT32_MAX

typedef struct {
    Worker *worker;
    const Chain *chain;
    Gathering *gathering;
    uint32_t *latest; /* for each site, how many actions there are up to its last */
} Gatherer;

static uint32_t site_at(const Gatherer *gatherer, const Step *step, size_t wire) {
    return gatherer->chain->site_of.items[step_qubit(step, wire)];
}

static Action *latest_on(const Gatherer *gatherer, uint32_t site) {
    return gatherer->latest[site] ? &gatherer->gathering->actions.items[gatherer->latest[site] - 1] : NULL;
}

static void touch(Gatherer *gatherer, Action *action, uint32_t site) {
    gatherer->latest[site] = (uint32_t)(action - gatherer->gathering->actions.items) + 1;
    action->first = (uint32_t)smaller(action->first, site);
    action->last = (uint32_t)larger(action->last, site);
}

/* There is room for an action for each step. */
static Action *start_action(Gatherer *gatherer, ActionKind kind, uint32_t site) {
    Action *action = &gatherer->gathering->actions.items[gatherer->gathering->actions.count++];
    *action = (Action){kind, site, site, .terms = 2, .first_leg = NO_LEG};
    touch(gatherer, action, site);
    return action;
}

static void add_leg(Gatherer *gatherer, Action *action, uint32_t site, Local first, Local second) {
    Gathering *gathering = gatherer->gathering;
    uint32_t leg = (uint32_t)gathering->legs.count;
    if (!LIST_PUSH(gatherer->worker, gathering->legs, (Leg){{first, second}, site, NO_LEG})) return;
    *(action->first_leg == NO_LEG ? &action->first_leg : &gathering->legs.items[action->last_leg].next) = leg;
    action->last_leg = leg;
}

static Local projector(bool value) {
    return local_phase(!value, AMPLITUDE_ZERO);
}

static void add_local(Gatherer *gatherer, uint32_t site, Local local) {
    Action *action = latest_on(gatherer, site);
    bool is_diagonal = is_zero(local.m[1]) && is_zero(local.m[2]);
    if (!action || (action->kind == ACTION_FAN && action->control == site && !is_diagonal)) {
        start_action(gatherer, ACTION_LOCAL, site)->local = local;
    } else if (action->kind == ACTION_LOCAL) {
        action->local = local_after(local, action->local);
    } else if (action->kind == ACTION_PAIR) {
        for (int value = 0; value < 2; value++)
            pair_apply_controlled(&action->pair, site == action->last, value, local);
    } else {
        add_leg(gatherer, action, site, local, local);
    }
}

static bool become_fan(Gatherer *gatherer, Action *action, uint32_t control) {
    Local blocks[2];
    if (action->kind != ACTION_PAIR || !pair_is_controlled(&action->pair, control == action->last, blocks))
        return action->kind == ACTION_FAN && action->control == control;
    action->kind = ACTION_FAN;
    action->control = control;
    action->first_leg = NO_LEG;
    add_leg(gatherer, action, control, projector(0), projector(1));
    add_leg(gatherer, action, action->first + action->last - control, blocks[0], blocks[1]);
    return true;
}

/* A gate on neighbours is cheaper alone than as one more site of a fan. */
static bool joins_fan(Gatherer *gatherer, const Pair *gate, const uint32_t *sites, int control) {
    uint32_t target = sites[!control];
    Action *action = latest_on(gatherer, sites[control]);
    Local blocks[2];
    if (!action || gatherer->latest[target] > gatherer->latest[sites[control]] ||
        (sites[1] == sites[0] + 1 && (target < action->first || target > action->last)) ||
        !pair_is_controlled(gate, control, blocks) || !become_fan(gatherer, action, sites[control]))
        return false;
    add_leg(gatherer, action, target, blocks[0], blocks[1]);
    touch(gatherer, action, target);
    return true;
}

static void add_pair(Gatherer *gatherer, const Step *step) {
    uint32_t own = site_at(gatherer, step, 0), other = site_at(gatherer, step, 1);
    uint32_t sites[2] = {(uint32_t)smaller(own, other), (uint32_t)larger(own, other)};
    Pair gate = PAIR_IDENTITY;
    if (step->target_count == 2) {
        memcpy(gate.m, step->matrix, sizeof gate.m);
        if (own > other) gate = pair_reversed(&gate);
    } else {
        pair_apply_controlled(&gate, own > other, literal_value(step->wires[1]), local_of(step));
    }
    Action *action = latest_on(gatherer, own);
    int likelier = gatherer->latest[sites[1]] > gatherer->latest[sites[0]];
    if (action && action->kind == ACTION_PAIR && action == latest_on(gatherer, other)) {
        action->pair = pair_after(&gate, &action->pair);
    } else if (!joins_fan(gatherer, &gate, sites, likelier) &&
               !joins_fan(gatherer, &gate, sites, !likelier)) {
        action = start_action(gatherer, ACTION_PAIR, own);
        action->pair = gate;
        touch(gatherer, action, other);
    }
}

/* The identity, and what the gate adds to it where its controls hold. */
static void add_wide(Gatherer *gatherer, const Step *step) {
    Local added = local_of(step);
    added.m[0] -= AMPLITUDE_ONE;
    added.m[3] -= AMPLITUDE_ONE;
    Action *action = start_action(gatherer, ACTION_WIDE, site_at(gatherer, step, 0));
    for (size_t i = 0; i < step_width(step); i++) {
        add_leg(gatherer, action, site_at(gatherer, step, i), LOCAL_IDENTITY,
                i ? projector(literal_value(step->wires[i])) : added);
        touch(gatherer, action, site_at(gatherer, step, i));
    }
}

static void find_layers(Gathering *gathering, uint32_t *depths) {
    for (Action *action = gathering->actions.items;
         action < gathering->actions.items + gathering->actions.count; action++) {
        for (size_t site = action->first; site <= action->last; site++)
            action->layer = (uint32_t)larger(action->layer, depths[site]);
        for (size_t site = action->first; site <= action->last; site++)
            depths[site] = action->layer + 1;
    }
}

static Operator identities(Worker *worker, size_t sites, size_t terms) {
    Operator operator = {terms, allocate(worker, sites * terms, sizeof(Local)), true};
    for (size_t i = 0; operator.locals && i < sites * terms; i++)
        operator.locals[i] = LOCAL_IDENTITY;
    return operator;
}

/* As few terms as its operator-Schmidt rank. */
static Operator operator_of_pair(Worker *worker, const Pair *pair, size_t sites) {
    Amplitude regrouped[16];
    for (int i = 0; i < 16; i++)
        regrouped[4 * ((i >> 1 & 2) + (i & 1)) + (i >> 2 & 2) + (i >> 1 & 1)] = pair->m[i];
    Decomposition found = decompose(worker, (Matrix){regrouped, 4, 4, 4}, 0);
    Operator operator = identities(worker, sites, found.basis.rows);
    for (size_t term = 0; term < operator.terms && !failed(worker); term++) {
        for (size_t i = 0; i < 4; i++) {
            operator.locals[term].m[i] = matrix_row(found.coefficients, i)[term];
            operator.locals[(sites - 1) * operator.terms + term].m[i] = matrix_row(found.basis, term)[i];
        }
    }
    decomposition_release(&found);
    return operator;
}

static void count_terms(Worker *worker, Gathering *gathering) {
    for (size_t i = 0; i < gathering->actions.count && !failed(worker); i++) {
        Action *action = &gathering->actions.items[i];
        if (action->kind != ACTION_PAIR || action->last == action->first + 1) continue;
        Operator operator = operator_of_pair(worker, &action->pair, 2);
        action->terms = (uint32_t)operator.terms;
        memory_release(operator.locals);
    }
}

bool gather_gates(Worker *worker, const Chain *chain, const Step *steps, size_t count, Gathering *gathering) {
    *gathering = (Gathering){0};
    Gatherer gatherer = {worker, chain, gathering,
                         allocate_zeroed(worker, 2 * chain->sites.count, sizeof(uint32_t))};
    LIST_RESERVE(worker, gathering->actions, count);
    for (const Step *step = steps; step < steps + count && !failed(worker); step++) {
        if (step_width(step) == 1)
            add_local(&gatherer, site_at(&gatherer, step, 0), local_of(step));
        else if (step_width(step) == 2)
            add_pair(&gatherer, step);
        else if (step->target_count <= 1)
            add_wide(&gatherer, step);
        else
            fail(worker, SQ_INVALID);
    }
    if (!failed(worker)) find_layers(gathering, gatherer.latest + chain->sites.count);
    count_terms(worker, gathering);
    memory_release(gatherer.latest);
    return !failed(worker);
}

void gathering_release(Gathering *gathering) {
    LIST_RELEASE(gathering->actions);
    LIST_RELEASE(gathering->legs);
}

Operator operator_of(Worker *worker, const Gathering *gathering, const Action *action) {
    size_t sites = action->last - action->first + 1;
    if (action->kind == ACTION_PAIR) return operator_of_pair(worker, &action->pair, sites);
    Operator operator = identities(worker, sites, 2);
    for (uint32_t at = action->first_leg; operator.locals && at != NO_LEG;
         at = gathering->legs.items[at].next) {
        const Leg *leg = &gathering->legs.items[at];
        Local *locals = operator.locals + 2 * (leg->site - action->first);
        for (int term = 0; term < 2; term++)
            locals[term] = local_after(leg->locals[term], locals[term]);
    }
    return operator;
}
