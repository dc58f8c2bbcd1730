/* A product joins a group whose cone overlaps its own, if their union costs less than the two apart. */
#include "cones/cones.h"

enum {
    GROUPS_TRIED = 8,
};

static double cone_cost(size_t gates, size_t qubits, size_t products) {
    double size = ldexp(1, (int)smaller(qubits, 200));
    return SQ_COST_ATTEMPT + (double)gates * (SQ_COST_FUSE + SQ_COST_ORDER + SQ_COST_DENSE_GATE * size) +
           (double)products * 2 * SQ_COST_QUERY * size;
}

double group_cost(const Group *group) {
    return cone_cost(group->cone.gates.count, group->cone.qubits.count, group->products.count);
}

/* Of two rising lists. It is written to `both` unless that is NULL. */
static size_t unite(const IndexList *first, const IndexList *second, uint32_t *both) {
    size_t count = 0;
    for (size_t i = 0, j = 0; i < first->count || j < second->count; count++) {
        uint32_t a = i < first->count ? first->items[i] : UINT32_MAX,
                 b = j < second->count ? second->items[j] : UINT32_MAX;
        if (both) both[count] = a < b ? a : b;
        i += a <= b;
        j += b <= a;
    }
    return count;
}

static void absorb(Worker *worker, IndexList *list, const IndexList *more) {
    IndexList both = {0};
    if (!LIST_RESERVE(worker, both, list->count + more->count)) return;
    both.count = unite(list, more, both.items);
    LIST_RELEASE(*list);
    *list = both;
}

/* `latest_groups` has, for each qubit, 1 + the last group that took a cone with it. Returns the number of
 * groups if none suits. */
static size_t choose_group(const Cones *cones, const Cone *cone, const uint32_t *latest_groups) {
    size_t best = cones->groups.count, tried[GROUPS_TRIED], tried_count = 0;
    double least = cone_cost(cone->gates.count, cone->qubits.count, 1);
    for (size_t i = 0; i <= cone->qubits.count && tried_count < GROUPS_TRIED; i++) {
        size_t number =
                   (i < cone->qubits.count ? latest_groups[cone->qubits.items[i]] : cones->groups.count) - 1,
               seen = 0;
        while (seen < tried_count && tried[seen] != number)
            seen++;
        if (number >= cones->groups.count || seen < tried_count) continue;
        const Group *group = &cones->groups.items[tried[tried_count++] = number];
        double added = cone_cost(unite(&group->cone.gates, &cone->gates, NULL),
                                 unite(&group->cone.qubits, &cone->qubits, NULL), group->products.count + 1) -
                       group_cost(group);
        if (added >= least) continue;
        least = added;
        best = number;
    }
    return best;
}

static void group_products(Worker *worker, Cones *cones, uint32_t qubits, size_t count) {
    Tracer tracer;
    Cone cone = {0};
    uint32_t *latest_groups = allocate_zeroed(worker, qubits, sizeof *latest_groups);
    tracer_init(worker, &tracer, (Steps){cones->gates.items, cones->gates.count}, qubits);
    for (uint32_t product = 0; product < count && !failed(worker); product++) {
        size_t start = cones->starts[product], length = cones->starts[product + 1] - start;
        if (!trace_cone(worker, &tracer, cones->qubits + start, cones->letters + start, length, &cone)) break;
        size_t number = choose_group(cones, &cone, latest_groups);
        if (number == cones->groups.count && !LIST_PUSH(worker, cones->groups, (Group){0})) break;
        Group *group = &cones->groups.items[number];
        absorb(worker, &group->cone.gates, &cone.gates);
        absorb(worker, &group->cone.qubits, &cone.qubits);
        LIST_PUSH(worker, group->products, product);
        for (size_t i = 0; i < cone.qubits.count; i++)
            latest_groups[cone.qubits.items[i]] = (uint32_t)number + 1;
    }
    tracer_release(&tracer);
    LIST_RELEASE(cone.gates);
    LIST_RELEASE(cone.qubits);
    memory_release(latest_groups);
}

/* Collects the gates, and for each qubit the one that hands it its state at the end. False if a step could
 * be random. */
static bool read_plan(Worker *worker, Cones *cones, uint32_t *sources, bool *used) {
    const StepList *steps = &cones->plan->steps;
    for (size_t at = 0; at < steps->count; at++) {
        const Step *step = &steps->items[at];
        if (is_gate(step)) {
            LIST_PUSH(worker, cones->gates, *step);
            for (size_t t = 0; t < step->target_count; t++)
                used[step->wires[t]] = true;
        } else if (step->kind == STEP_CYCLE) {
            for (size_t i = 0; i < step_width(step); i++)
                sources[step_qubit(step, (i + 1) % step_width(step))] = step_qubit(step, i);
        } else if (step->kind == STEP_RESET ? used[step->wires[0]]
                                            : step->kind == STEP_MEASURE || step->kind == STEP_TEST ||
                                                  step->kind == STEP_CHANNEL) {
            return false;
        }
    }
    return true;
}

bool cones_find(Worker *worker, Cones *cones, const sq_job *job, const sq_block *block,
                const sq_products *products) {
    /* Lifting shows which gates are diagonal, however they were spelt. In one window it renames only once. */
    sq_job lifted = *job;
    lifted.rewrites = 1 << SQ_REWRITE_LIFT;
    size_t length = products->starts[products->count];
    worker->engine->options.tuning.plan_window = SIZE_MAX;
    cones->plan = plan_create(worker, &lifted, block, NULL);
    cones->starts = allocate_copy(worker, products->starts, products->count + 1, sizeof *cones->starts);
    cones->qubits = allocate(worker, length, sizeof *cones->qubits);
    cones->letters = allocate_copy(worker, products->letters, length, sizeof *cones->letters);
    uint32_t *sources = allocate(worker, job->qubits, sizeof *sources);
    bool *used = allocate_zeroed(worker, job->qubits, sizeof *used);
    for (uint32_t qubit = 0; qubit < job->qubits && !failed(worker); qubit++)
        sources[qubit] = qubit;
    if (!failed(worker) && read_plan(worker, cones, sources, used)) {
        for (size_t i = 0; i < length; i++)
            cones->qubits[i] = sources[products->qubits[i]];
        group_products(worker, cones, job->qubits, products->count);
    }
    memory_release(sources);
    memory_release(used);
    return !failed(worker);
}

void cones_release(Cones *cones) {
    for (size_t i = 0; i < cones->groups.count; i++) {
        LIST_RELEASE(cones->groups.items[i].cone.gates);
        LIST_RELEASE(cones->groups.items[i].cone.qubits);
        LIST_RELEASE(cones->groups.items[i].products);
    }
    LIST_RELEASE(cones->groups);
    LIST_RELEASE(cones->gates);
    plan_release(cones->plan);
    memory_release(cones->starts);
    memory_release(cones->qubits);
    memory_release(cones->letters);
}
