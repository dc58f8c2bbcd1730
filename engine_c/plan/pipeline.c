#include "plan/pipeline.h"

#include "lift/lift.h"
#include "rewrites/rewrites.h"

typedef struct {
    Rewrite *run;
    const double *cost; /* for each step */
    sq_goal least_goal;
    unsigned holdings; /* a set: those that can follow its steps */
    bool whole_block;
} Stage;

enum {
    FRAME = 1 << SQ_HOLD_FRAME,
    PRODUCT = 1 << SQ_HOLD_FACTORS | 1 << SQ_HOLD_CHAINS,
    UNFRAMED = FRAME - 1,
    DENSITY = 1 << SQ_HOLD_DENSITY,
};

static const Stage stages[SQ_REWRITE_COUNT] = {
    [SQ_REWRITE_POSTPONE] = {postpone_steps, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_COUNTS, UNFRAMED, true},
    [SQ_REWRITE_LIFT] = {lift_steps, &SQ_COST_LIFT, SQ_GOAL_STATE, PRODUCT | FRAME, false},
    [SQ_REWRITE_LINE_UP] = {line_up, &SQ_COST_ORDER, SQ_GOAL_STATE, PRODUCT, false},
    [SQ_REWRITE_SPELL_FOR_FRAME] = {spell_for_frame, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_PRODUCTS,
                                    UNFRAMED | FRAME, false},
    [SQ_REWRITE_BUNDLE] = {bundle_steps, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_STATE, UNFRAMED, false},
    [SQ_REWRITE_FUSE] = {fuse_steps, &SQ_COST_FUSE, SQ_GOAL_STATE, UNFRAMED | DENSITY, false},
    [SQ_REWRITE_MEASURE_EARLY] = {measure_early, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_COUNTS, UNFRAMED, true},
    [SQ_REWRITE_FINAL_FLIPS] = {defer_final_flips, &SQ_COST_LIGHT_REWRITE, SQ_GOAL_COUNTS, UNFRAMED, false},
    [SQ_REWRITE_ORDER_BY_SIZE] = {order_by_size, &SQ_COST_ORDER, SQ_GOAL_STATE, UNFRAMED, false},
    [SQ_REWRITE_ORDER_BY_WIDTH] = {order_by_width, &SQ_COST_ORDER, SQ_GOAL_COUNTS, UNFRAMED, true},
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

bool rewrites_valid(const sq_job *job, sq_holding holding) {
    uint32_t rewrites = job->rewrites;
    for (size_t i = 0; i < SQ_REWRITE_COUNT; i++)
        if (has(rewrites, i) && !has(stages[i].holdings, holding)) return false;
    if (holding == SQ_HOLD_FRAME && !has(active_rewrites(job), SQ_REWRITE_SPELL_FOR_FRAME)) return false;
    if (holding == SQ_HOLD_DENSITY && job->goal < SQ_GOAL_PRODUCTS) return false;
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
