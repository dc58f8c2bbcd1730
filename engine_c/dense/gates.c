#include "dense/gates.h"

/* A rotation is applied through its tangent, and several of those multiply before the cosines bring them
 * back. */
#define LEAST_COSINE 0x1p-10

enum {
    /* From this many bits, a pass costs far more than a careful choice of its blocks. */
    SEARCH_BITS = 20,
};

static void add_gate(Worker *worker, Gates *gates, Gate gate) {
    gate.next = (uint32_t)gates->list.count + 1;
    LIST_PUSH(worker, gates->list, gate);
}

static void add_phase_on(Worker *worker, Gates *gates, uint64_t bit, Amplitude factor) {
    if (magnitude(factor - AMPLITUDE_ONE) > 0x1p-51)
        add_gate(worker, gates, (Gate){.kind = GATE_PHASE, .controls = {bit, bit}, .value = factor});
}

/* The matrix is `common` diag(1, after) [[c, -s], [s, c]] diag(1, before). */
static void add_rotation(Worker *worker, Gates *gates, Gate gate, Amplitude *phase) {
    const Amplitude *m = gate.matrix;
    Amplitude common = unit(m[0]), after = multiply(unit(m[2]), conjugate(common));
    double sign = after[0] < 0 ? -1 : 1; /* so that a real rotation needs no phases */
    after *= sign;
    Amplitude before = multiply(unit(m[3]), conjugate(multiply(common, after)));
    *phase = multiply(*phase, common);
    gate.kind = GATE_ROTATION;
    gate.value = unit((Amplitude){sqrt(weight(m[0])), sign * sqrt(weight(m[2]))});
    add_phase_on(worker, gates, gate.targets, before);
    add_gate(worker, gates, gate);
    add_phase_on(worker, gates, gate.targets, after);
}

bool translate_controls(const Dense *state, const Step *step, Match *controls) {
    for (size_t i = 0; i < step->literal_count; i++) {
        uint32_t position = literal_index(step_literals(step)[i]);
        bool value = literal_value(step_literals(step)[i]);
        if (state->bit_of[position] != CONSTANT) {
            controls->mask |= bit_mask(state->bit_of[position]);
            controls->value |= (uint64_t)value << state->bit_of[position];
        } else if (get_bit(state->base, position) != value) {
            return false;
        }
    }
    return true;
}

bool gates_translate(Worker *worker, Gates *gates, const Dense *state, const Step *steps, size_t count,
                     Amplitude *phase) {
    *gates = (Gates){.lookahead = larger(48, smaller(4096, dense_size(state) / 256))};
    LIST_RESERVE(worker, gates->list, 2 * count);
    for (const Step *step = steps; step < steps + count; step++) {
        Gate gate = {.kind = step->kind == STEP_FLIP ? GATE_FLIP : GATE_MATRIX, .matrix = step->matrix};
        if (!translate_controls(state, step, &gate.controls)) continue;
        for (size_t t = 0; t < smaller(step->target_count, MAX_DENSE_TARGETS); t++)
            gate.targets |= bit_mask(gate.bits[t] = state->bit_of[step->wires[t]]);
        if (step->kind == STEP_PHASE && !gate.controls.mask)
            *phase = multiply(*phase, step->matrix[0]);
        else if (step->kind == STEP_PHASE)
            add_gate(worker, gates,
                     (Gate){.kind = GATE_PHASE, .controls = gate.controls, .value = step->matrix[0]});
        else if (step->kind == STEP_MIX && step->target_count == 1 && !gate.controls.mask &&
                 magnitude(step->matrix[0]) > LEAST_COSINE)
            add_rotation(worker, gates, gate, phase);
        else
            add_gate(worker, gates, gate);
    }
    if (gates->list.count)
        gates->list.items[gates->list.count - 1].next = NO_GATE;
    else
        gates->first = NO_GATE;
    return !failed(worker);
}

/* Also adds targets to `inner`, as they come, while it has fewer than `room` bits. */
static size_t run_through(const Gates *gates, uint64_t *inner, unsigned room, size_t enough) {
    Blocked blocked = {0};
    size_t runnable = 0, budget = gates->lookahead;
    for (uint32_t at = gates->first; at != NO_GATE && budget-- && runnable < enough;
         at = gates->list.items[at].next) {
        const Gate *gate = &gates->list.items[at];
        if (is_free(blocked, gate) &&
            (!(gate->targets & ~*inner) || (room && count_bits(*inner | gate->targets) <= room))) {
            *inner |= gate->targets;
            runnable += gate->kind != GATE_PHASE;
        } else {
            pass_over(&blocked, gate);
            if (!room && !(*inner & ~(blocked.moved | blocked.read))) break;
        }
    }
    return runnable;
}

size_t gates_runnable(const Gates *gates, uint64_t inner, size_t enough) {
    return run_through(gates, &inner, 0, enough);
}

/* Exchanges one bit for another for as long as that lets more gates run. */
static uint64_t improve(const Gates *gates, unsigned bits, uint64_t required, uint64_t inner) {
    size_t best = gates_runnable(gates, inner, SIZE_MAX);
    for (uint64_t start = 0; start != inner;) {
        start = inner;
        for (uint64_t leaving = start & ~required; leaving; leaving &= leaving - 1) {
            uint64_t rest = inner & ~(leaving & -leaving);
            for (uint64_t coming = (bit_mask(bits) - 1) & ~inner; coming; coming &= coming - 1) {
                size_t runnable = gates_runnable(gates, rest | (coming & -coming), SIZE_MAX);
                if (runnable <= best) continue;
                best = runnable;
                inner = rest | (coming & -coming);
            }
        }
    }
    return inner;
}

uint64_t gates_choose_bits(const Gates *gates, unsigned bits, uint64_t required, unsigned count) {
    if (count >= bits) return bit_mask(count) - 1;
    uint64_t inner = required;
    run_through(gates, &inner, count, SIZE_MAX);
    while (count_bits(inner) < count)
        inner |= inner + 1;
    return bits >= SEARCH_BITS ? improve(gates, bits, required, inner) : inner;
}
