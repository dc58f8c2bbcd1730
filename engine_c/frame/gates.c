/* A Clifford gate G replaces the row of each Pauli operator P by that of G' P G. Any other gate is a phase on
 * some qubits' Zs, and goes to the core once each of those has been isolated there. */
#include "frame/gates.h"

#include "frame/core.h"
#include "frame/measure.h"
#include "steps/clifford.h"

enum {
    CORE_BATCH = 64,
};

static void apply_s(Frame *frame, uint32_t qubit, unsigned power) {
    if (power & 1) multiply_row(&frame->tableau, x_row(frame, qubit), z_row(frame, qubit));
    turn_row(&frame->tableau, x_row(frame, qubit), power);
}

static void apply_mix(Frame *frame, uint32_t qubit, const Amplitude *matrix) {
    apply_s(frame, qubit, nearest_quarters(phase_before(matrix)));
    uint32_t *rows = &frame->rows[2 * qubit], was_x = rows[0];
    rows[0] = rows[1];
    rows[1] = was_x;
    apply_s(frame, qubit, nearest_quarters(phase_after(matrix)));
}

static void apply_flip(Frame *frame, const Step *flip) {
    Tableau *tableau = &frame->tableau;
    uint32_t target = flip->wires[0];
    if (!flip->literal_count || !literal_value(flip->wires[1])) turn_row(tableau, z_row(frame, target), 2);
    if (!flip->literal_count) return;
    uint32_t control = literal_index(flip->wires[1]);
    multiply_row(tableau, x_row(frame, control), x_row(frame, target));
    multiply_row(tableau, z_row(frame, target), z_row(frame, control));
}

static void apply_clifford_phase(Frame *frame, Amplitude factor, const uint32_t *literals, size_t count) {
    unsigned quarters = nearest_quarters(factor);
    if (count == 1)
        apply_s(frame, literal_index(*literals), literal_value(*literals) ? quarters : 4 - quarters);
    for (size_t i = 0; count == 2 && quarters && i < 2; i++) {
        size_t row = x_row(frame, literal_index(literals[i]));
        multiply_row(&frame->tableau, row, z_row(frame, literal_index(literals[!i])));
        if (!literal_value(literals[!i])) turn_row(&frame->tableau, row, 2);
    }
}

/* A phase gate that is not Clifford, as far as it has been looked into. */
typedef struct {
    Worker *worker;
    Frame *frame;
    Amplitude factor;
    IndexList literals; /* those that may or may not hold */
    IndexList isolated; /* the same, as literals of the core */
    Parity needed;
} Phase;

/* False if the gate cannot go on, because a symbol is in the way. */
static bool find_sign(Phase *phase, uint32_t literal, bool *negative) {
    sum_row_sign(phase->frame, z_row(phase->frame, literal_index(literal)));
    Parity sign = sum_keep(phase->worker, &phase->frame->symbols);
    if (is_symbolic(sign)) phase->needed = sign;
    *negative = sign;
    return !is_symbolic(sign);
}

/* This and the next are false if the gate is ruled out, or cannot go on. */
static bool drop_certain_literals(Phase *phase, const Step *gate) {
    for (const uint32_t *literal = gate->wires; literal < gate->wires + gate->literal_count; literal++) {
        bool value;
        if (!row_is_certain(phase->frame, z_row(phase->frame, literal_index(*literal))))
            LIST_PUSH(phase->worker, phase->literals, *literal);
        else if (!find_sign(phase, *literal, &value) || value != literal_value(*literal))
            return false;
    }
    return !failed(phase->worker);
}

/* A literal that is a parity of the earlier ones either holds with them, or rules the gate out. */
static bool isolate_literals(Phase *phase) {
    Frame *frame = phase->frame;
    IndexList *literals = &phase->literals, *isolated = &phase->isolated;
    if (!LIST_RESERVE(phase->worker, *isolated, literals->count)) return false;
    for (size_t i = 0; i < literals->count; i++) {
        if (!keep_going(phase->worker)) return false; /* each may rewrite the whole tableau */
        uint32_t literal = literals->items[i], qubit = literal_index(literal);
        uint32_t pivot = isolate_row(phase->worker, frame, z_row(frame, qubit), x_row(frame, qubit),
                                     (Controls){isolated->items, isolated->count, NO_LITERAL});
        bool value;
        if (!find_sign(phase, literal, &value)) return false;
        if (pivot != NO_QUBIT) {
            literals->items[isolated->count] = literal;
            isolated->items[isolated->count++] = literal_of(pivot, value != literal_value(literal));
            continue;
        }
        const uint64_t *zs = row_zs(&frame->tableau, z_row(frame, qubit));
        for (const uint32_t *held = isolated->items; held < isolated->items + isolated->count; held++)
            value ^= get_bit(zs, literal_index(*held)) && literal_value(*held);
        if (value != literal_value(literal)) return false;
    }
    literals->count = isolated->count;
    return true;
}

static bool applies_as_clifford(Phase *phase) {
    if (!is_clifford_phase(phase->factor, phase->literals.count)) return false;
    apply_clifford_phase(phase->frame, phase->factor, phase->literals.items, phase->literals.count);
    return true;
}

/* Returns what it needs first, or 0. */
static Parity apply_other_phase(Worker *worker, Frame *frame, const Step *gate) {
    /* A qubit of the core that has been read may be about to wake, and the core is smaller without it. */
    if (frame->readings.count) return unsettled_reading(worker, frame);
    Phase phase = {worker, frame, .factor = gate->matrix[0]};
    if (drop_certain_literals(&phase, gate) && !applies_as_clifford(&phase) && isolate_literals(&phase) &&
        !applies_as_clifford(&phase))
        core_phase(worker, frame, phase.factor,
                   (Controls){phase.isolated.items, phase.isolated.count, NO_LITERAL});
    for (size_t i = 0; i < phase.isolated.count; i++)
        sleep_if_plain(worker, frame, literal_index(phase.isolated.items[i]));
    LIST_RELEASE(phase.literals);
    LIST_RELEASE(phase.isolated);
    charge(worker, SQ_COST_STEP);
    return phase.needed;
}

size_t frame_apply(Worker *worker, Frame *frame, const Step *steps, size_t count, Parity *needed) {
    const Step *step = steps;
    for (*needed = 0; step < steps + count && is_gate(step); step++) {
        if (step->kind == STEP_FLIP) {
            apply_flip(frame, step);
        } else if (step->kind == STEP_MIX) {
            apply_mix(frame, step->wires[0], step->matrix);
        } else if (is_clifford_phase(step->matrix[0], step->literal_count)) {
            apply_clifford_phase(frame, step->matrix[0], step->wires, step->literal_count);
        } else if (frame->core_gates.count >= CORE_BATCH || failed(worker) ||
                   (*needed = apply_other_phase(worker, frame, step))) {
            break;
        }
    }
    charge(worker, 2 * row_cost(&frame->tableau) * (double)(step - steps));
    return (size_t)(step - steps);
}

void frame_apply_pauli(Frame *frame, const Step *pauli, Parity parity, bool value) {
    Tableau *tableau = &frame->tableau;
    size_t row = (pauli->kind == STEP_FLIP ? z_row : x_row)(frame, step_qubit(pauli, 0));
    sum_start(&frame->symbols, parity);
    uint64_t *sum = frame->symbols.sum.items;
    turn_row(tableau, row, 2u * (get_bit(sum, 0) == value));
    set_bit(sum, 0, false);
    add_words(row_symbols(tableau, row), sum, smaller(tableau->sign_words, frame->symbols.sum.count));
}

void frame_cycle(Frame *frame, const Step *cycle) {
    for (uint32_t side = 0; side < 2; side++) {
        uint32_t moving = frame->rows[2 * step_qubit(cycle, step_width(cycle) - 1) + side];
        for (size_t i = 0; i < step_width(cycle); i++) {
            uint32_t *row = &frame->rows[2 * step_qubit(cycle, i) + side], displaced = *row;
            *row = moving;
            moving = displaced;
        }
    }
}
