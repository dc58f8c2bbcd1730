/* Chooses between simulating once and measuring early.
 *
 * What measuring early would cost can be bounded from its plan. What simulating once costs depends on how
 * sparse and how factored the state turns out to be, which only running can tell. So it runs, and is
 * abandoned as soon as its next piece of work would take it past a share of the other's estimate. Costs are
 * counted, not timed, so the choice is the same on every run. */
#include "shots/simulation.h"

enum {
    PLANNING_NANOSECONDS = 500, /* for each record */
};

/* Beyond this, running out of memory is better reported than worked around. */
#define HOPELESS_NANOSECONDS 1e14

typedef struct {
    Meter meter; /* first, so that its address is the choice's */
    sq_simulation *simulation;
    const sq_block *block;
    bool considered;
    Plan *early_plan;
    double early_nanoseconds;
} Choice;

static void consider_early_plan(Choice *choice) {
    if (choice->considered) return;
    Worker *worker = leader(choice->simulation);
    const sq_job *job = &choice->simulation->job;
    double started = seconds_now();
    choice->considered = true;
    choice->early_plan = plan_create_early(worker, choice->block, job->qubits, !job->shown, job->shots,
                                           &choice->early_nanoseconds);
    profile_pass(worker->profile, SQ_PASS_PLAN, started, choice->block->record_count, 0);
}

static bool renew(Meter *meter) {
    Choice *choice = (Choice *)meter;
    consider_early_plan(choice);
    double share = (double)tuning(leader(choice->simulation))->once_percent / 100;
    meter->limit = choice->early_plan ? share * choice->early_nanoseconds : INFINITY;
    return meter->spent <= meter->limit;
}

/* After simulating once has failed: whether there is an early plan to go on with. */
static bool switch_to_early_plan(Choice *choice, sq_status status) {
    sq_simulation *simulation = choice->simulation;
    if (status != SQ_ABANDONED && status != SQ_OUT_OF_MEMORY) return false;
    start_over(simulation);
    engine_trim(&simulation->engine);
    simulation->engine.status = SQ_OK;
    consider_early_plan(choice);
    if (!choice->early_plan ||
        (status == SQ_OUT_OF_MEMORY && choice->early_nanoseconds > HOPELESS_NANOSECONDS))
        return fail(leader(simulation), status);
    plan_release(simulation->first_plan);
    simulation->first_plan = plan_hold(choice->early_plan);
    simulation->engine.refused_bytes = 0;
    simulation->engine.peak_branches = 0;
    return true;
}

sq_status sq_advance_for_counts(sq_simulation *simulation, const sq_block *block, sq_stop *stop,
                                bool *early) {
    Worker *worker = leader(simulation);
    *early = false;
    if (simulation->first_plan) return SQ_INVALID;
    sq_status status = sq_enter(simulation, block, 0);
    if (status != SQ_OK || !is_automatic(worker))
        return status == SQ_OK ? sq_advance(simulation, stop) : status;

    double patience = (double)tuning(worker)->patience;
    double limit = patience ? patience + PLANNING_NANOSECONDS * (double)block->record_count : 0;
    Choice choice = {.meter = {0, limit, renew}, .simulation = simulation, .block = block};
    worker->meter = &choice.meter;
    status = sq_advance(simulation, stop);
    worker->meter = NULL;
    if ((*early = switch_to_early_plan(&choice, status))) sq_advance(simulation, stop);
    plan_release(choice.early_plan);
    return simulation->engine.status;
}
