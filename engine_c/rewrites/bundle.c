/* Ordering the gates of a long run singly would cost more than applying them. */
#include <string.h>

#include "rewrites/rewrites.h"

/* Whether a step can be in a bundle: it does not interfere, and is not the first to need an earlier mix. So
 * no bundle forces a pending mix by itself. */
static bool is_quiet(const Step *step, uint8_t *mix_pending) {
    for (size_t t = 0; step->kind == STEP_MIX && t < step->target_count; t++)
        mix_pending[step->wires[t]] = true;
    if (step->kind == STEP_MIX || step->kind > STEP_RESET) return false;
    bool quiet = true;
    for (size_t i = 0; i < step_width(step); i++) {
        quiet &= !mix_pending[step_qubit(step, i)];
        if (step_width(step) > 1) mix_pending[step_qubit(step, i)] = false;
    }
    return quiet;
}

static void emit_bundle(Draft *draft, Emitter *emitter, Steps members) {
    IndexList wires = {0};
    collect_wires(draft, members, &wires);
    emitter->record = members.items->record;
    Step bundle = {.kind = STEP_BUNDLE, .operand = (uint32_t)members.count, .members = members.items};
    emit_step(emitter, bundle, NULL, (Controls){wires.items, wires.count, NO_LITERAL});
    LIST_RELEASE(wires);
}

static void append_steps(Worker *worker, StepList *list, const Step *steps, size_t count) {
    if (!count || !LIST_RESERVE(worker, *list, list->count + count)) return;
    memcpy(list->items + list->count, steps, count * sizeof *steps);
    list->count += count;
}

void bundle_steps(Draft *draft) {
    const Step *steps = draft->steps.items;
    size_t count = draft->steps.count, shortest = tuning(draft->worker)->bundle_steps, copied = 0;
    if (count < shortest || !has_mix(steps, count)) return;
    StepList bundled = {0};
    Emitter emitter = draft_emitter(draft, &bundled);
    reset_wires(draft, false);
    for (size_t at = 0, end; at < count; at = end + 1) {
        for (end = at; end < count && is_quiet(&steps[end], draft->wire_states);)
            end++;
        if (end - at < shortest) continue;
        append_steps(draft->worker, &bundled, steps + copied, at - copied);
        emit_bundle(draft, &emitter, (Steps){steps + at, end - at});
        copied = end;
    }
    if (!copied) return;
    append_steps(draft->worker, &bundled, steps + copied, count - copied);
    draft->unbundled = draft->steps;
    draft->steps = bundled;
}

void unbundle_steps(Draft *draft) {
    if (!draft->unbundled.count) return;
    StepList steps = {0};
    LIST_RESERVE(draft->worker, steps, draft->unbundled.count + draft->steps.count / 8);
    for (size_t at = 0; at < draft->steps.count; at++) {
        const Step *step = &draft->steps.items[at];
        bool is_bundle = step->kind == STEP_BUNDLE;
        append_steps(draft->worker, &steps, is_bundle ? step->members : step, is_bundle ? step->operand : 1);
    }
    LIST_RELEASE(draft->unbundled);
    replace_steps(draft, steps);
}
