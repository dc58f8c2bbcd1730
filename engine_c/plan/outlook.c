/* A mix that acts on every branch doubles the factor, unless it undoes an earlier one on its qubit; for that
 * their entries must be of the same size. So a qubit counts as spread while it has a mix with no such match.
 * Gates among spread qubits join their factors. Flips can carry a superposition to another qubit, to be
 * undone there, so the qubits that they may do that to are lost from the count. This errs on the small side.
 */
#include "plan/outlook.h"

typedef struct {
    uint32_t parent;
    uint32_t bits; /* of the factor, at its root */
} Member;

typedef struct {
    uint64_t unmatched; /* the hashes of its mixes, XORed */
    uint32_t member;
    uint32_t flipped_by; /* 1 + the control of its latest flip, until its next mix */
    bool lost;
} Qubit;

typedef struct {
    Worker *worker;
    Qubit *qubits;
    LIST(Member) members; /* number 0 stands for none */
} Forest;

static Member *root_of(Forest *forest, uint32_t qubit) {
    Member *members = forest->members.items;
    uint32_t at = forest->qubits[qubit].member;
    while (members[at].parent != at)
        at = members[at].parent = members[members[at].parent].parent;
    return &members[at];
}

static uint64_t hash_of_mix(double entry_weight) {
    return hash_word(1, (uint64_t)(fabs(entry_weight - 0.5) * 0x1p20 + 0.5) + 2);
}

static void note_mix(Forest *forest, uint32_t number, Amplitude entry) {
    Qubit *qubit = &forest->qubits[number];
    qubit->flipped_by = 0;
    if (qubit->lost) return;
    uint32_t fresh = (uint32_t)forest->members.count;
    if (!qubit->member && !LIST_PUSH(forest->worker, forest->members, (Member){fresh, 0})) return;
    if (!qubit->member) qubit->member = fresh;
    Member *root = root_of(forest, number);
    root->bits -= qubit->unmatched != 0;
    qubit->unmatched ^= hash_of_mix(weight(entry));
    root->bits += qubit->unmatched != 0;
}

static void lose(Forest *forest, uint32_t number) {
    if (forest->qubits[number].unmatched) root_of(forest, number)->bits--;
    forest->qubits[number] = (Qubit){.lost = true};
}

/* Returns whether it joins factors, as one does not whose control's Hadamard may be pending. */
static bool note_flip(Forest *forest, const Step *flip) {
    Qubit *target = &forest->qubits[flip->wires[0]];
    bool joins = true;
    for (size_t i = 1; i < step_width(flip); i++) {
        const Qubit *control = &forest->qubits[step_qubit(flip, i)];
        bool swaps = control->flipped_by == flip->wires[0] + 1;
        if (swaps) lose(forest, step_qubit(flip, i));
        if (control->lost || (control->unmatched && !target->unmatched)) lose(forest, flip->wires[0]);
        target->flipped_by = step_qubit(flip, i) + 1;
        joins &= control->unmatched != hash_of_mix(0.5);
    }
    return joins;
}

/* Fusing writes a mix with one control as two, one for each value. */
static bool mixes_every_branch(const Step *step, const Step *before) {
    if (step->kind != STEP_MIX || is_wide_mix(step)) return false;
    if (step->literal_count)
        return step_width(step) == 2 && before && before->kind == STEP_MIX && step_width(before) == 2 &&
               before->wires[0] == step->wires[0] && before->wires[1] == (step->wires[1] ^ 1);
    for (size_t i = 0; i < (size_t)1 << 2 * step->target_count; i++)
        if (is_zero(step->matrix[i])) return false;
    return true;
}

/* Returns the size of the gate's factor. */
static size_t note_gate(Forest *forest, const Step *step, const Step *before) {
    if (step->kind == STEP_FLIP && !note_flip(forest, step)) return 0;
    for (size_t t = 0; t < step->target_count && mixes_every_branch(step, before); t++)
        note_mix(forest, step->wires[t], step->matrix[0]);
    for (size_t i = 0; i < step_width(step); i++)
        if (!forest->qubits[step_qubit(step, i)].unmatched) return 0;
    Member *root = root_of(forest, step_qubit(step, 0));
    for (size_t i = 1; i < step_width(step); i++) {
        Member *other = root_of(forest, step_qubit(step, i));
        if (other == root) continue;
        root->bits += other->bits;
        other->parent = root->parent;
    }
    return root->bits;
}

/* False if the qubit is not spread: it may then be a copy of one that is. */
static bool note_measurement(Forest *forest, uint32_t qubit) {
    if (!forest->qubits[qubit].unmatched) return false;
    root_of(forest, qubit)->bits--;
    forest->qubits[qubit] = (Qubit){0};
    return true;
}

Outlook plan_outlook(Worker *worker, const Plan *plan, uint32_t qubits, size_t position, size_t most_bits) {
    Outlook outlook = {0};
    Forest forest = {worker, allocate_zeroed(worker, qubits, sizeof(Qubit)), {0}};
    LIST_PUSH(worker, forest.members, (Member){0});
    for (size_t at = 0; at < plan->steps.count && !outlook.bits_ahead && !failed(worker); at++) {
        const Step *step = &plan->steps.items[at];
        if (is_gate(step)) {
            size_t bits = note_gate(&forest, step, at ? step - 1 : NULL);
            if (at < position) outlook.bits_so_far = larger(outlook.bits_so_far, bits);
            if (bits > most_bits) outlook.bits_ahead = bits;
        } else if (step->kind == STEP_RESET || step->kind == STEP_MEASURE ||
                   step->kind == STEP_MEASURE_EARLY) {
            bool nothing_is_spread = forest.members.count == 1;
            if (!nothing_is_spread && !note_measurement(&forest, step->wires[0])) break;
        } else if (step->kind != STEP_DEFER && step->kind != STEP_GLOBAL_PHASE &&
                   step->kind != STEP_CHANNEL) {
            break;
        }
    }
    memory_release(forest.qubits);
    LIST_RELEASE(forest.members);
    return outlook;
}
