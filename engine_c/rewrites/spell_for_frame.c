/* A frame pays for each phase that is not a Clifford gate, so a gate is spelt with as few of those as it
 * can be. The global phase is lost. */
#include "rewrites/rewrites.h"
#include "steps/clifford.h"
#include "steps/unitary.h"

static Controls when(uint32_t qubit, bool value) {
    return also(NO_CONTROLS, literal_of(qubit, value));
}

static void emit_hadamard(Emitter *emitter, uint32_t qubit) {
    emit_mix(emitter, &qubit, 1, LOCAL_HADAMARD.m, NO_CONTROLS);
}

/* By its Euler angles. */
static void spell_local(Emitter *emitter, uint32_t qubit, Local local) {
    Amplitude *m = local.m;
    for (size_t i = 0; i < 4; i++)
        if (magnitude(m[i]) <= CLIFFORD_TOLERANCE / 2) m[i] = AMPLITUDE_ZERO;
    if (classify_matrix(m) != MATRIX_MIXING || is_clifford_mix(m)) {
        emit_matrix(emitter, qubit, m, NO_CONTROLS);
        return;
    }
    /* A reflection that is not a Hadamard is a rotation about X between two S gates. */
    Amplitude beside = {is_even_mix(m), !is_even_mix(m)}, half = {sqrt(weight(m[0])), sqrt(weight(m[1]))};
    Amplitude before = unit(phase_before(m)), after = unit(phase_after(m));
    /* The phase of a tiny entry is mostly rounding, and must not spoil that of the large ones. */
    if (half[1] < half[0]) after = -multiply(unit(multiply(m[3], conjugate(m[0]))), conjugate(before));
    emit_phase(emitter, multiply(before, beside), when(qubit, true));
    emit_hadamard(emitter, qubit);
    if (!is_even_mix(m)) {
        emit_phase(emitter, unit(multiply(half, half)), when(qubit, true));
        emit_hadamard(emitter, qubit);
    }
    emit_phase(emitter, multiply(after, beside), when(qubit, true));
}

/* Its coupling is one phase on a parity. */
static void spell_factored(Emitter *emitter, const uint32_t *qubits, Factored gate) {
    if (ising_strength(&gate.ising) > CLIFFORD_TOLERANCE / 2) {
        for (size_t i = 0; i < 2; i++) {
            Local basis = local_basis(gate.ising.axes[i]);
            spell_local(emitter, qubits[i], local_dagger(basis));
            gate.after[i] = local_after(gate.after[i], basis);
        }
        emit_flip(emitter, qubits[1], when(qubits[0], true));
        emit_phase(emitter, multiply(gate.ising.turn, gate.ising.turn), when(qubits[1], false));
        emit_flip(emitter, qubits[1], when(qubits[0], true));
    }
    for (size_t i = 0; i < 2; i++)
        spell_local(emitter, qubits[i], gate.after[i]);
}

/* `blocks` act on the second qubit, for each value of the first. */
static void spell_multiplexed(Emitter *emitter, const uint32_t *qubits, const Local *blocks) {
    Factored gate = factor_controlled(true, local_after(local_dagger(blocks[0]), blocks[1]));
    gate.after[1] = local_after(blocks[0], gate.after[1]);
    spell_factored(emitter, qubits, gate);
}

static void spell_controlled(Emitter *emitter, uint32_t control, bool value, uint32_t target, Local local) {
    Local blocks[2] = {LOCAL_IDENTITY, LOCAL_IDENTITY};
    blocks[value] = local;
    spell_multiplexed(emitter, (uint32_t[]){control, target}, blocks);
}

/* Clears the inverse to a diagonal, by rotations of two rows that differ in one qubit. */
static void spell_by_rotations(Emitter *emitter, const uint32_t *qubits, const Pair *pair) {
    static const int gray[4] = {0, 1, 3, 2};
    Pair rest;
    for (int i = 0; i < 16; i++)
        rest.m[i] = conjugate(pair->m[4 * (i % 4) + i / 4]);
    for (int column = 0; column < 3; column++) {
        for (int i = 3; i > column; i--) {
            int kept = gray[i - 1], cleared = gray[i], target = (kept ^ cleared) / 2;
            Amplitude top = rest.m[4 * kept + gray[column]], bottom = rest.m[4 * cleared + gray[column]];
            if (negligible(bottom)) continue;
            double length = sqrt(weight(top) + weight(bottom));
            Local turn = local_dagger(local_from_column(top / length, bottom / length));
            if (kept > cleared) turn = local_after(LOCAL_X, local_after(turn, LOCAL_X));
            pair_apply_controlled(&rest, target, kept >> !target & 1, turn);
            spell_controlled(emitter, qubits[!target], kept >> !target & 1, qubits[target], turn);
        }
    }
    Local blocks[2] = {local_diagonal(rest.m[0], rest.m[10]), local_diagonal(rest.m[5], rest.m[15])};
    spell_multiplexed(emitter, qubits, (Local[]){local_dagger(blocks[0]), local_dagger(blocks[1])});
}

static void spell_pair(Emitter *emitter, const Step *mix) {
    Pair pair;
    for (int i = 0; i < 16; i++)
        pair.m[i] = mix->matrix[i];
    Pair unswapped = pair_then_swap(&pair);
    Factored gate;
    if (factor_pair(&pair, &gate)) {
        spell_factored(emitter, mix->wires, gate);
    } else if (factor_pair(&unswapped, &gate)) {
        spell_factored(emitter, mix->wires, gate);
        emit_swap(emitter, mix->wires[0], mix->wires[1], NO_CONTROLS);
    } else {
        spell_by_rotations(emitter, mix->wires, &pair);
    }
}

/* In the basis of its target's axis, a gate is a phase for each value. */
static void spell_in_own_basis(Emitter *emitter, const Step *gate) {
    uint32_t target = gate->wires[0];
    Local local = local_of(gate), basis = local_basis(factor_controlled(true, local).ising.axes[1]);
    Local diagonal = local_after(local_dagger(basis), local_after(local, basis));
    Controls controls = {step_literals(gate), gate->literal_count, NO_LITERAL};
    spell_local(emitter, target, local_dagger(basis));
    emit_phase(emitter, unit(diagonal.m[0]), also(controls, literal_of(target, false)));
    emit_phase(emitter, unit(diagonal.m[3]), also(controls, literal_of(target, true)));
    spell_local(emitter, target, basis);
}

static bool is_taken_whole(const Step *step) {
    if (step->kind == STEP_MIX) return step_width(step) == 1 && is_clifford_mix(step->matrix);
    if (step->kind == STEP_FLIP) return step->literal_count <= 1;
    return step->kind != STEP_PHASE || step->literal_count != 2 || is_clifford_phase(step->matrix[0], 2);
}

static bool is_controlled_turn(const Step *step) {
    return step->kind != STEP_FLIP && !is_taken_whole(step) && step_width(step) == 2 && step->literal_count;
}

/* Gates such as rzz and ecr come as a controlled gate for each value of one qubit. Each of those is dear,
 * while their product may be a Clifford gate. Returns how many steps it took. */
static size_t spell_controlled_turns(Emitter *emitter, const Step *steps, size_t count) {
    uint32_t qubits[2] = {step_qubit(steps, 1), step_qubit(steps, 0)};
    Local blocks[2] = {LOCAL_IDENTITY, LOCAL_IDENTITY};
    size_t taken = 0;
    for (const Step *step = steps; taken < count && is_controlled_turn(step); step++, taken++) {
        bool reversed = step->kind == STEP_PHASE && step_qubit(step, 0) == qubits[0];
        if (step_qubit(step, !reversed) != qubits[0] || step_qubit(step, reversed) != qubits[1]) break;
        Local local = reversed ? local_phase(literal_value(step->wires[1]), step->matrix[0]) : local_of(step);
        Local *block = &blocks[literal_value(step->wires[!reversed])];
        *block = local_after(local, *block);
    }
    if (taken == 1 && steps->kind == STEP_PHASE)
        LIST_PUSH(emitter->worker, *emitter->steps, *steps);
    else
        spell_multiplexed(emitter, qubits, blocks);
    return taken;
}

void spell_for_frame(Draft *draft) {
    const Step *step = draft->steps.items;
    size_t count = draft->steps.count, at = 0;
    while (at < count && is_taken_whole(&step[at]))
        at++;
    if (at == count) return;
    StepList spelt = {0};
    Emitter emitter = draft_emitter(draft, &spelt);
    for (size_t taken; count && !failed(draft->worker); step += taken, count -= taken) {
        emitter.record = step->record;
        taken = 1;
        if (is_taken_whole(step))
            LIST_PUSH(draft->worker, spelt, *step);
        else if (is_controlled_turn(step))
            taken = spell_controlled_turns(&emitter, step, count);
        else if (step->target_count == 2)
            spell_pair(&emitter, step);
        else if (step->literal_count)
            spell_in_own_basis(&emitter, step);
        else
            spell_local(&emitter, step->wires[0], local_of(step));
    }
    replace_steps(draft, spelt);
}
