#include "paths/strike.h"

typedef struct {
    uint32_t outcome;
    uint64_t shots;
    Random random;
} Group;

typedef struct {
    Group *groups; /* the first is that of outcome 0, and may have no shots */
    size_t count;
} Dealing;

static void add_group(void *context, size_t outcome, uint64_t shots) {
    Dealing *dealing = context;
    if (outcome)
        dealing->groups[dealing->count++] = (Group){.outcome = (uint32_t)outcome, .shots = shots};
    else
        dealing->groups[0].shots += shots;
}

/* Given that there is one. The first to be struck is geometric, and those after it are free. */
static uint64_t count_struck(Random *random, uint64_t shots, double hazard) {
    double spared = floor(-log1p(random_uniform(random) * expm1(-hazard * (double)shots)) / hazard);
    uint64_t later = spared < (double)(shots - 1) ? shots - 1 - (uint64_t)spared : 0;
    return 1 + random_binomial(random, later, -expm1(-hazard));
}

static void swap_groups(Group *first, Group *second) {
    Group held = *first;
    *first = *second;
    *second = held;
}

/* The path goes on with the last group, and takes the others up from the end. With the most shots left for
 * last, few paths wait at a time; but a walker that is to find work for other threads keeps them. */
static void order_groups(const Walker *walker, Dealing *dealing) {
    Group *groups = dealing->groups, *most = groups;
    if (!groups->shots) *groups = groups[--dealing->count];
    for (Group *group = groups; group < groups + dealing->count; group++)
        if (group->shots > most->shots) most = group;
    swap_groups(most, walker->most_waiting ? &groups[dealing->count - 1] : groups);
}

static void deal_shots(Walker *walker, const Strike *strike, Odds odds, Dealing *dealing) {
    const Path *path = &walker->current;
    Random random = path->random;
    uint64_t struck = portion_of(NULL, path->shots, -expm1(-strike->hazard));
    bool is_exact = takes_exact_share(walker->job, struck);
    if (!is_exact) struck = count_struck(&random, path->shots, strike->hazard);
    dealing->groups[dealing->count++] =
        (Group){.outcome = isinf(strike->hazard) ? 0 : SPARED, .shots = path->shots - struck};
    if (odds_add_up(odds) > 0)
        portion_deal(is_exact ? NULL : &random, odds, struck, add_group, dealing);
    else
        add_group(dealing, 0, struck);
    for (size_t i = 0; i < dealing->count; i++)
        dealing->groups[i].random = random_fork(&random);
    order_groups(walker, dealing);
}

/* A failure changes nothing, so that the same draw can be made again. */
static bool fork_paths(Walker *walker, size_t count) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    PathList *waiting = &walker->waiting;
    size_t first = waiting->count;
    if (!LIST_RESERVE(worker, path->outcomes, path->outcomes.count + 1) ||
        !LIST_RESERVE(worker, *waiting, first + count))
        return false;
    while (waiting->count < first + count && !failed(worker)) {
        Path *other = &waiting->items[waiting->count++];
        if (path_fork(worker, path, other)) LIST_RESERVE(worker, other->outcomes, other->outcomes.count + 1);
    }
    while (failed(worker) && waiting->count > first)
        path_release(worker, &waiting->items[--waiting->count]);
    return waiting->count == first + count && !failed(worker);
}

static void split_into_groups(Walker *walker, size_t place, const Dealing *dealing) {
    Worker *worker = walker->worker;
    size_t first = walker->waiting.count, others = dealing->count - 1;
    if (!fork_paths(walker, others)) return;
    for (size_t i = 0; i <= others; i++) {
        Group group = dealing->groups[i];
        Path *path = i < others ? &walker->waiting.items[first + i] : &walker->current;
        path_log(path, place, group.outcome, group.shots, group.random);
        if (i < others && (first + i >= tuning(worker)->waiting_states || failed(worker) ||
                           !path_share_state(worker, &walker->current, path)))
            path_suspend(worker, path);
    }
}

static void draw_strike(Walker *walker, const Strike *strike) {
    Worker *worker = walker->worker;
    Odds odds = {allocate(worker, 2 * odds_leaves(strike->count), sizeof(double)), strike->count};
    Dealing dealing = {allocate(worker, strike->count, sizeof(Group)), 0};
    if (!failed(worker) && strike->weigh(walker, strike, odds_weights(odds))) {
        deal_shots(walker, strike, odds, &dealing);
        split_into_groups(walker, strike->place, &dealing);
    }
    memory_release(odds.nodes);
    memory_release(dealing.groups);
}

uint32_t take_strike(Walker *walker, const Strike *strike) {
    Worker *worker = walker->worker;
    Path *path = &walker->current;
    if (!is_replaying(path)) {
        /* A replay must cost what the path first did, so what it would skip is not counted. */
        walker_book(walker);
        Meter meter = worker->meter;
        worker->meter.review = NULL;
        draw_strike(walker, strike);
        worker->meter = meter;
    }
    if (failed(worker)) return 0;
    uint32_t outcome = path->outcomes.items[path->outcomes_used++].value;
    if (outcome == SPARED) return 0;
    spend(worker, SQ_COST_STRIKE);
    return outcome;
}

bool weigh_mixture(Walker *walker, const Strike *strike, double *odds) {
    (void)walker;
    const Channel *channel = strike->subject;
    for (size_t i = 0; i < strike->count; i++)
        odds[i] = !i ? 0 : channel ? channel->operators[i].weight : 1;
    return true;
}
