#include "plan/pipeline.h"

#include "lift/lift.h"
#include "rewrites/rewrites.h"

typedef struct {
    Rewrite *run;
    const double *cost; /* for each step */
    sq_goal least_goal;
    bool whole_block;
    bool only_factors; /* it needs the state to be held as a product */
} Stage;

static const Stage stages[SQ_REWRITE_COUNT] = {
    [SQ_REWRITE_POSTPONE] = {postpone_steps, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_COUNTS, .whole_block = true},
    [SQ_REWRITE_LIFT] = {lift_steps, &SQ_COST_LIFT, .only_factors = true},
    [SQ_REWRITE_LINE_UP] = {line_up, &SQ_COST_ORDER, .only_factors = true},
    [SQ_REWRITE_BUNDLE] = {bundle_steps, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_STATE},
    [SQ_REWRITE_FUSE] = {fuse_steps, &SQ_COST_FUSE, SQ_GOAL_STATE},
    [SQ_REWRITE_MEASURE_EARLY] = {measure_early, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_COUNTS, .whole_block = true},
    [SQ_REWRITE_FINAL_FLIPS] = {defer_final_flips, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_COUNTS},
    [SQ_REWRITE_ORDER_BY_SIZE] = {order_by_size, &SQ_COST_ORDER, SQ_GOAL_STATE},
    [SQ_REWRITE_ORDER_BY_WIDTH] = {order_by_width, &SQ_COST_ORDER, SQ_GOAL_COUNTS, .whole_block = true},
};

static bool has(uint32_t rewrites, size_t rewrite) {
    return rewrites >> rewrite & 1;
}

double sq_planning_cost(uint32_t rewrites) {
    double cost = SQ_COST_LOWER;
    for (size_t i = 0; i < SQ_REWRITE_COUNT; i++)
        cost += has(rewrites, i) ? *stages[i].cost : 0;
    return cost;
}

uint32_t active_rewrites(const sq_job *job) {
    uint32_t active = 0;
    for (size_t i = 0; i < SQ_REWRITE_COUNT; i++)
        active |= (uint32_t)(has(job->rewrites, i) && job->goal >= stages[i].least_goal) << i;
    return active;
}

bool needs_whole_block(uint32_t rewrites) {
    for (size_t i = 0; i < SQ_REWRITE_COUNT; i++)
        if (has(rewrites, i) && stages[i].whole_block) return true;
    return false;
}

bool rewrites_valid(uint32_t rewrites, sq_holding holding) {
    for (size_t i = 0; i < SQ_REWRITE_COUNT; i++)
        if (has(rewrites, i) && stages[i].only_factors && holding != SQ_HOLD_FACTORS &&
            holding != SQ_HOLD_CHAINS)
            return false;
    /* Those that follow a qubit's uses do not look into bundles. */
    return rewrites >> SQ_REWRITE_COUNT == 0 &&
           !(has(rewrites, SQ_REWRITE_BUNDLE) && needs_whole_block(rewrites));
}

void rewrite_draft(Draft *draft, bool in_body) {
    uint32_t rewrites = active_rewrites(draft->job);
    for (size_t i = 0; i < SQ_REWRITE_COUNT && !failed(draft->worker); i++) {
        if (!has(rewrites, i) || (in_body && stages[i].whole_block)) continue;
        charge(draft->worker, *stages[i].cost * (double)draft->steps.count);
        stages[i].run(draft);
    }
    if (!failed(draft->worker)) unbundle_steps(draft);
}
