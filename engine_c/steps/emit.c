#include "steps/emit.h"

#include <string.h>

#include "platform/bits.h"

static size_t control_count(Controls controls) {
    return controls.count + (controls.extra != NO_LITERAL);
}

static const Amplitude *keep_matrix(Emitter *emitter, const Amplitude *matrix, size_t entries) {
    Amplitude *kept = arena_take(emitter->worker, emitter->arena, entries * sizeof *kept, sizeof *kept);
    return kept ? memcpy(kept, matrix, entries * sizeof *kept) : NULL;
}

void emit_step(Emitter *emitter, Step step, const uint32_t *targets, Controls controls) {
    step.literal_count = (uint32_t)control_count(controls);
    uint32_t *wires =
        arena_take(emitter->worker, emitter->arena, step_width(&step) * sizeof *wires, sizeof *wires);
    if (!wires) return;
    step.wires = wires;
    step.record = emitter->record;
    for (size_t i = 0; i < step.target_count; i++)
        *wires++ = targets[i];
    for (size_t i = 0; i < controls.count; i++)
        *wires++ = controls.literals[i];
    if (controls.extra != NO_LITERAL) *wires = controls.extra;
    LIST_PUSH(emitter->worker, *emitter->steps, step);
}

Steps keep_steps(Emitter *emitter, const StepList *steps) {
    Step *kept = arena_take(emitter->worker, emitter->arena, steps->count * sizeof *kept, _Alignof(Step));
    if (!kept || !steps->count) return (Steps){0};
    return (Steps){memcpy(kept, steps->items, steps->count * sizeof *kept), steps->count};
}

static const Conditional *copy_conditional(Emitter *emitter, const Conditional *from, Rename *rename,
                                           void *context) {
    Worker *worker = emitter->worker;
    Conditional *copy = arena_take(worker, emitter->arena, sizeof *copy, _Alignof(Conditional));
    size_t bytes = from->literal_count * sizeof *from->literals;
    uint32_t *literals = arena_take(worker, emitter->arena, bytes, sizeof *literals);
    if (!copy || !literals) return NULL;
    *copy = (Conditional){.literals = memcpy(literals, from->literals, bytes),
                          .literal_count = from->literal_count};
    for (size_t side = 0; side < 2; side++) {
        Steps body = from->bodies[side];
        Step *steps = arena_take(worker, emitter->arena, body.count * sizeof *steps, _Alignof(Step));
        for (size_t i = 0; i < body.count && !failed(worker); i++)
            steps[i] = copy_step(emitter, &body.items[i], rename, context);
        copy->bodies[side] = (Steps){steps, body.count};
    }
    return copy;
}

Step copy_step(Emitter *emitter, const Step *step, Rename *rename, void *context) {
    Step copy = *step;
    uint32_t *wires =
        arena_take(emitter->worker, emitter->arena, step_width(step) * sizeof *wires, sizeof *wires);
    for (size_t i = 0; wires && i < step_width(step); i++) {
        uint32_t wire = rename(context, step_qubit(step, i));
        wires[i] = i < step->target_count ? wire : literal_of(wire, literal_value(step->wires[i]));
    }
    copy.wires = wires;
    if (step->kind == STEP_CONDITIONAL)
        copy.conditional = copy_conditional(emitter, step->conditional, rename, context);
    else if (step->kind != STEP_CHANNEL && step->matrix)
        copy.matrix = keep_matrix(emitter, step->matrix, step_rows(step) * step_columns(step));
    return copy;
}

void emit_flip(Emitter *emitter, uint32_t target, Controls controls) {
    emit_step(emitter, (Step){.kind = STEP_FLIP, .target_count = 1}, &target, controls);
}

static void emit_factor(Emitter *emitter, StepKind kind, Amplitude factor, Controls controls) {
    uint8_t eighths = 0;
    while (eighths < NOT_EIGHTHS && !negligible(factor - eighth_root(eighths)))
        eighths++;
    if (eighths == 0) return;
    factor = eighths == NOT_EIGHTHS ? unit(factor) : eighth_root(eighths);
    Step step = {.kind = (uint8_t)kind, .eighths = eighths, .matrix = keep_matrix(emitter, &factor, 1)};
    emit_step(emitter, step, NULL, controls);
}

void emit_phase(Emitter *emitter, Amplitude factor, Controls controls) {
    if (control_count(controls))
        emit_factor(emitter, STEP_PHASE, factor, controls);
    else
        *emitter->phase = multiply(*emitter->phase, factor);
}

void emit_scaling(Emitter *emitter, double factor, Controls controls) {
    const Amplitude *kept = keep_matrix(emitter, &(Amplitude){factor, 0}, 1);
    emit_step(emitter, (Step){.kind = STEP_PHASE, .eighths = NOT_EIGHTHS, .matrix = kept}, NULL, controls);
}

void emit_global_phase(Emitter *emitter) {
    emit_factor(emitter, STEP_GLOBAL_PHASE, *emitter->phase, NO_CONTROLS);
    *emitter->phase = AMPLITUDE_ONE;
}

void emit_mix(Emitter *emitter, const uint32_t *targets, size_t count, const Amplitude *matrix,
              Controls controls) {
    const Amplitude *kept = keep_matrix(emitter, matrix, (size_t)1 << 2 * count);
    emit_step(emitter, (Step){.kind = STEP_MIX, .target_count = (uint8_t)count, .matrix = kept}, targets,
              controls);
}

/* Only the middle flip needs the controls: the outer two undo each other. */
void emit_swap(Emitter *emitter, uint32_t first, uint32_t second, Controls controls) {
    emit_flip(emitter, first, also(NO_CONTROLS, literal_of(second, true)));
    emit_flip(emitter, second, also(controls, literal_of(first, true)));
    emit_flip(emitter, first, also(NO_CONTROLS, literal_of(second, true)));
}

static bool is_one(Amplitude entry) {
    return entry[0] == 1 && entry[1] == 0;
}

static void emit_diagonal(Emitter *emitter, uint32_t target, Amplitude at_0, Amplitude at_1,
                          Controls controls) {
    if (is_one(at_0) && is_one(at_1)) return;
    if (controls.count) {
        emit_phase(emitter, at_0, also(controls, literal_of(target, false)));
        emit_phase(emitter, at_1, also(controls, literal_of(target, true)));
    } else {
        emit_phase(emitter, at_0, controls);
        emit_phase(emitter, multiply(at_1, conjugate(at_0)), also(controls, literal_of(target, true)));
    }
}

void emit_matrix(Emitter *emitter, uint32_t target, const Amplitude *matrix, Controls controls) {
    switch (classify_matrix(matrix)) {
    case MATRIX_DIAGONAL:
        emit_diagonal(emitter, target, matrix[0], matrix[3], controls);
        break;
    case MATRIX_ANTIDIAGONAL:
        emit_diagonal(emitter, target, matrix[2], matrix[1], controls);
        emit_flip(emitter, target, controls);
        break;
    case MATRIX_MIXING:
        emit_mix(emitter, &target, 1, matrix, controls);
        break;
    }
}
