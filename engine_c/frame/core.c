#include "frame/core.h"

#include <string.h>

#include "state/apply.h"
#include "state/hadamards.h"
#include "steps/clifford.h"

static Controls when_set(uint32_t qubit) {
    return also(NO_CONTROLS, literal_of(qubit, true));
}

/* A gate needs the qubit, so the core must hold it as it is. */
static uint32_t in_core(Frame *frame, Emitter *emitter, uint32_t qubit) {
    if (!get_bit(frame->lone, qubit)) return qubit;
    set_bit(frame->lone, qubit, false);
    Local prepare = local_after(local_phase(true, frame->lone_phases[qubit]), LOCAL_HADAMARD);
    emit_mix(emitter, &qubit, 1, prepare.m, NO_CONTROLS);
    return qubit;
}

/* The first awake qubit of the set from `qubit` on, other than the pivot; or NO_QUBIT. */
static uint32_t next_awake(const Frame *frame, const uint64_t *set, uint32_t qubit, uint32_t pivot) {
    for (uint32_t w = qubit / 64; 64 * w < frame->qubits; w++) {
        uint64_t found = set[w] & frame->awake[w];
        if (w == qubit / 64) found &= -bit_mask(qubit);
        if (w == pivot / 64) found &= ~bit_mask(pivot);
        if (found) return 64 * w + lowest_bit(found);
    }
    return NO_QUBIT;
}

#define FOR_AWAKE(qubit, frame, set, pivot)                                                                  \
    for (uint32_t qubit = 0; (qubit = next_awake(frame, set, qubit, pivot)) != NO_QUBIT; qubit++)

/* Where the pivot is 1, undoes the rest of the product. That leaves X on the pivot, which becomes Z. */
static void gather_flips(Frame *frame, Emitter *emitter, size_t row, uint32_t pivot) {
    const Tableau *tableau = &frame->tableau;
    in_core(frame, emitter, pivot);
    FOR_AWAKE(qubit, frame, row_xs(tableau, row), pivot)
    emit_flip(emitter, in_core(frame, emitter, qubit), when_set(pivot));
    FOR_AWAKE(qubit, frame, row_zs(tableau, row), pivot) {
        uint32_t literal = literal_of(in_core(frame, emitter, qubit), true);
        emit_phase(emitter, -AMPLITUDE_ONE, (Controls){&literal, 1, literal_of(pivot, true)});
    }
    Amplitude undone = conjugate(eighth_root(2u * tableau->quarters[row]));
    Local turn = local_after(LOCAL_HADAMARD, local_phase(true, undone));
    emit_mix(emitter, &pivot, 1, turn.m, NO_CONTROLS);
}

static void gather_parity(Frame *frame, Emitter *emitter, size_t row, uint32_t pivot) {
    FOR_AWAKE(qubit, frame, row_zs(&frame->tableau, row), pivot) {
        in_core(frame, emitter, pivot);
        emit_flip(emitter, pivot, when_set(in_core(frame, emitter, qubit)));
    }
}

static uint32_t first_not_taken(const Frame *frame, const uint64_t *zs, Controls taken) {
    FOR_AWAKE(qubit, frame, zs, NO_QUBIT) {
        size_t i = 0;
        while (i < taken.count && literal_index(taken.literals[i]) != qubit)
            i++;
        if (i == taken.count) return qubit;
    }
    return NO_QUBIT;
}

uint32_t isolate_row(Worker *worker, Frame *frame, size_t row, size_t partner, Controls taken) {
    Tableau *tableau = &frame->tableau;
    Emitter emitter = core_emitter(worker, frame);
    uint32_t pivot = first_qubit(frame, row_xs(tableau, row), false);
    bool wakes = pivot != NO_QUBIT, diagonal = false;
    copy_row(tableau, spare_row(tableau), row);
    /* Gates on the core cannot depend on symbols, which then stay in the row. */
    if (!wakes) memset(row_symbols(tableau, spare_row(tableau)), 0, tableau->sign_words * sizeof(uint64_t));
    if (wakes) {
        /* The pivot's Z is 1, and is about to be called X. The rest of the core stays as it is. */
        set_bit(frame->awake, pivot, true);
        set_bit(frame->lone, pivot, true);
        frame->lone_phases[pivot] = AMPLITUDE_ONE;
    } else if ((pivot = first_qubit(frame, row_xs(tableau, row), true)) != NO_QUBIT) {
        gather_flips(frame, &emitter, row, pivot);
    } else if ((pivot = first_not_taken(frame, row_zs(tableau, row), taken)) != NO_QUBIT) {
        gather_parity(frame, &emitter, row, pivot);
        tableau->quarters[spare_row(tableau)] = 0;
        diagonal = true;
    } else {
        return NO_QUBIT;
    }
    rebase_rows(worker, tableau, pivot, diagonal, partner);
    return pivot;
}

void core_phase(Worker *worker, Frame *frame, Amplitude factor, Controls literals) {
    uint32_t first = literals.literals[0];
    if (literals.count == 1 && get_bit(frame->lone, literal_index(first))) {
        Amplitude *phase = &frame->lone_phases[literal_index(first)];
        *phase = unit(multiply(*phase, literal_value(first) ? factor : conjugate(factor)));
        return;
    }
    Emitter emitter = core_emitter(worker, frame);
    for (size_t i = 0; i < literals.count; i++)
        in_core(frame, &emitter, literal_index(literals.literals[i]));
    emit_phase(&emitter, factor, literals);
}

void sleep_if_plain(Worker *worker, Frame *frame, uint32_t qubit) {
    if (!get_bit(frame->lone, qubit) || !is_quarter_turn(frame->lone_phases[qubit])) return;
    unturn_qubit(worker, &frame->tableau, qubit, nearest_quarters(frame->lone_phases[qubit]));
    set_bit(frame->lone, qubit, false);
    set_bit(frame->awake, qubit, false);
}

bool update_core(Worker *worker, Frame *frame, State *core) {
    if (!frame->core_gates.count || failed(worker)) return !failed(worker);
    charge(worker, SQ_COST_STEP * (double)frame->core_gates.count);
    state_apply(worker, core, frame->core_gates.items, frame->core_gates.count);
    if (!failed(worker)) apply_pending_hadamards(worker, core, 0, core->qubits);
    frame->core_gates.count = 0;
    arena_release(&frame->core_arena);
    return !failed(worker);
}
