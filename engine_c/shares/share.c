/* When a state is spread, when its branches are exchanged, and when it becomes whole again. */
#include "shares/share.h"

#include "shares/move.h"
#include "shares/together.h"

enum {
    /* A state may be whole up to this many times the size at which it is spread, and spread down to that
     * size over this. */
    LEEWAY = 4,
    /* More than one interfering pass takes. */
    PASS_STEPS = 256,
};

/* A share this much above the mean is worth an exchange, even though the groups are together. */
#define UNEVEN 1.25

bool share_copy(Worker *worker, Share *copy, const Share *share, size_t words) {
    *copy = *share;
    if (is_spread(share)) copy->together = allocate_copy(worker, share->together, words, sizeof(uint64_t));
    return !failed(worker);
}

void share_release(Share *share) {
    memory_release(share->together);
    *share = (Share){0};
}

static double spreading_size(const Worker *worker) {
    return (double)tuning(worker)->share_branches * (double)rank_count(worker);
}

static bool count_shares(Worker *worker, Share *share, const Sparse *state) {
    size_t *counts = ranks_gather(worker, &state->count, sizeof state->count);
    if (!counts) return false;
    share->elsewhere = share->largest = 0;
    for (size_t rank = 0; rank < rank_count(worker); rank++) {
        share->elsewhere += rank == own_rank(worker) ? 0 : counts[rank];
        share->largest = larger(share->largest, counts[rank]);
    }
    memory_release(counts);
    return true;
}

bool share_recount(Worker *worker, Share *share, Sparse *state) {
    if (!is_spread(share) || !count_shares(worker, share, state)) return !failed(worker);
    if (LEEWAY * (double)(state->count + share->elsewhere) >= spreading_size(worker)) return true;
    double started = seconds_now();
    size_t branches = state->count;
    share_release(share);
    send_to_all(worker, state);
    profile_pass(worker->profile, SQ_PASS_SHARE, started, 0, branches);
    return !failed(worker);
}

/* Spreads a whole state, or exchanges a spread one. */
static bool deal(Worker *worker, Share *share, Sparse *state, const Step *steps, size_t count) {
    double started = seconds_now();
    size_t branches = state->count;
    bool whole = !is_spread(share);
    if (whole && !(share->together = allocate(worker, state->words, sizeof(uint64_t)))) return false;
    if (together_choose(worker, share->together, state, steps, count) &&
        (whole ? keep_own_branches : send_to_owners)(worker, state, share->together))
        count_shares(worker, share, state);
    profile_pass(worker->profile, whole ? SQ_PASS_SHARE : SQ_PASS_EXCHANGE, started, 0, branches);
    return !failed(worker);
}

/* Cuts the steps before they could grow a whole state far past the size at which it is spread. */
static size_t steps_while_whole(const Worker *worker, const Sparse *state, const Step *steps, size_t count) {
    if (steps->kind != STEP_MIX) return count;
    size_t length = 0;
    for (double size = (double)state->count; length < smaller(count, PASS_STEPS); length++)
        if (steps[length].kind == STEP_MIX &&
            (size *= (double)step_rows(&steps[length])) > LEEWAY * spreading_size(worker))
            break;
    return larger(1, length);
}

static size_t steps_served(Worker *worker, const Share *share, size_t words, const Step *steps,
                           size_t count) {
    uint64_t *together = allocate_copy(worker, share->together, words, sizeof *together);
    size_t served = together ? together_follow(together, steps, smaller(count, PASS_STEPS)) : 0;
    memory_release(together);
    return served;
}

static bool needs_exchange(Worker *worker, Share *share, const Sparse *state, const Step *mix) {
    double mean = (double)(state->count + share->elsewhere) / (double)rank_count(worker);
    if ((double)share->largest > UNEVEN * mean) return true;
    if (together_follow(share->together, mix, 1)) return false;
    double started = seconds_now();
    bool admitted = together_admit(worker, share->together, state, mix);
    profile_pass(worker->profile, SQ_PASS_SHARE, started, 0, state->count);
    return !admitted;
}

static size_t apply_mixes(Worker *worker, Share *share, Sparse *state, const Step *steps, size_t count) {
    if (needs_exchange(worker, share, state, steps) && !deal(worker, share, state, steps, count)) return 0;
    size_t applied = steps_served(worker, share, state->words, steps, count);
    if (failed(worker)) return 0;
    /* The steps alone decide how many a pass takes, but an empty share has to be told. */
    if (state->count) applied = sparse_apply(worker, state, steps, applied);
    if (ranks_least(worker, &applied)) together_follow(share->together, steps, applied);
    share_recount(worker, share, state);
    return applied;
}

/* No rank may go past a reset that finds a 1 on another, so a run with resets is rehearsed first. */
static size_t apply_run(Worker *worker, Share *share, Sparse *state, const Step *steps, size_t count) {
    size_t length = 0, resets = 0;
    for (; length < count && steps[length].kind != STEP_MIX; length++)
        resets += steps[length].kind == STEP_RESET;
    if (resets && state->count) length = sparse_rehearse(worker, state, steps, length);
    if (resets && !ranks_least(worker, &length)) return 0;

    StepList gates = {0};
    if (!LIST_RESERVE(worker, gates, length)) return 0;
    for (size_t i = 0; i < length; i++)
        if (is_gate(&steps[i])) gates.items[gates.count++] = steps[i];
    if (gates.count && state->count) sparse_apply(worker, state, gates.items, gates.count);
    LIST_RELEASE(gates);
    return together_follow(share->together, steps, length);
}

size_t share_apply(Worker *worker, Share *share, Sparse *state, const Step *steps, size_t count) {
    if (!is_distributed(worker)) return sparse_apply(worker, state, steps, count);
    if (!is_spread(share) && (double)state->count < spreading_size(worker))
        return sparse_apply(worker, state, steps, steps_while_whole(worker, state, steps, count));
    size_t before = state->count + share->elsewhere, applied = 0;
    if (is_spread(share) || deal(worker, share, state, steps, count))
        applied = (steps->kind == STEP_MIX ? apply_mixes : apply_run)(worker, share, state, steps, count);
    /* A pass notes the size of its own share, but a failure is reported with that of the state. */
    if (failed(worker)) note_size(worker, larger(before, state->count + share->elsewhere));
    return applied;
}

bool share_has_pairs(const Share *share, const uint64_t *flips, size_t words) {
    for (size_t w = 0; is_spread(share) && w < words; w++)
        if (flips[w] & ~share->together[w]) return false;
    return true;
}

/* The flips may leave no qubits to hash. But under a CX from the first of them to each of the others, the two
 * branches of a pair differ in that first qubit alone, as they would for a mix on it. */
bool share_pair_up(Worker *worker, Share *share, Sparse *state, const uint64_t *flips) {
    size_t count = count_all_bits(flips, state->words);
    uint32_t (*wires)[2] = allocate(worker, count, sizeof *wires);
    Step *steps = allocate(worker, count, sizeof *steps);
    for (uint32_t qubit = 0, i = 0; i < count && !failed(worker); qubit++) {
        if (!get_bit(flips, qubit)) continue;
        wires[i][0] = qubit;
        wires[i][1] = literal_of(wires[0][0], true);
        steps[i] = (Step){
            .kind = i ? STEP_FLIP : STEP_MIX, .target_count = 1, .literal_count = i > 0, .wires = wires[i]};
        i++;
    }
    if (!failed(worker)) apply_run(worker, share, state, steps + 1, count - 1);
    if (!failed(worker)) deal(worker, share, state, steps, 1);
    if (!failed(worker)) apply_run(worker, share, state, steps + 1, count - 1);
    memory_release(wires);
    memory_release(steps);
    return !failed(worker);
}
