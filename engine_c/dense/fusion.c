#include "dense/fusion.h"

#include "dense/kernels.h"
#include "steps/pair.h"
#include "steps/unitary.h"

/* What the kernels take for each entry, in hundredths of a nanosecond. Phases mostly share their sweeps. */
enum {
    COST_PHASE = 1,
    COST_CONTROLLED_PHASE = 4,
    COST_FLIP = 12,
    COST_ROTATION = 20,
    COST_CONTROLLED_MATRIX = 22,
    COST_PARITY_MATRIX = 40,
    COST_PAIR_MATRIX = 70,
};

#define NO_BLOCK UINT32_MAX

/* Gates on two qubits, with nothing else between them on either. */
typedef struct {
    Pair product;
    uint32_t qubits[2];
    uint32_t anchor; /* its first gate on both, where the product can stand */
    unsigned parts_cost;
    bool is_fused;
} Block;

typedef struct {
    Worker *worker;
    const Dense *state;
    Steps steps;
    LIST(Block) blocks;
    uint32_t *owners;  /* for each step, its block */
    uint32_t *on_wire; /* for each position, a block */
} Fuser;

static unsigned cost_of(const Step *gate) {
    if (gate->kind == STEP_PHASE) return gate->literal_count > 1 ? COST_CONTROLLED_PHASE : COST_PHASE;
    if (gate->kind == STEP_FLIP) return COST_FLIP;
    if (gate->target_count == 2) return keeps_parity(gate->matrix) ? COST_PARITY_MATRIX : COST_PAIR_MATRIX;
    return gate->literal_count ? COST_CONTROLLED_MATRIX : COST_ROTATION;
}

/* A product could come to move a qubit that is not in the vector. */
static bool can_join(const Fuser *fuser, const Step *step, size_t width) {
    return step_width(step) == width && !is_damping(step) &&
           fuser->state->bit_of[step_qubit(step, 0)] != CONSTANT &&
           fuser->state->bit_of[step_qubit(step, width - 1)] != CONSTANT;
}

static void clear_wires(Fuser *fuser) {
    for (const Step *step = fuser->steps.items; step < fuser->steps.items + fuser->steps.count; step++)
        for (size_t i = 0; i < step_width(step); i++)
            fuser->on_wire[step_qubit(step, i)] = NO_BLOCK;
}

static void mark_wires(Fuser *fuser, const Step *step, uint32_t block) {
    for (size_t i = 0; i < step_width(step); i++)
        fuser->on_wire[step_qubit(step, i)] = block;
}

static void find_blocks(Fuser *fuser) {
    clear_wires(fuser);
    for (uint32_t at = 0; at < fuser->steps.count; at++) {
        const Step *step = &fuser->steps.items[at];
        uint32_t block = NO_BLOCK;
        if (can_join(fuser, step, 2)) {
            uint32_t first = step_qubit(step, 0), second = step_qubit(step, 1);
            if ((block = fuser->on_wire[first]) == NO_BLOCK || block != fuser->on_wire[second]) {
                block = (uint32_t)fuser->blocks.count;
                if (!LIST_PUSH(fuser->worker, fuser->blocks,
                               (Block){PAIR_IDENTITY, {first, second}, at, 0, 0}))
                    return;
            }
        }
        fuser->owners[at] = block;
        if (!can_join(fuser, step, 1)) mark_wires(fuser, step, block);
    }
}

/* A gate on one qubit belongs to the next block on its wire. */
static void give_locals_to_blocks(Fuser *fuser) {
    clear_wires(fuser);
    for (size_t at = fuser->steps.count; at--;) {
        const Step *step = &fuser->steps.items[at];
        if (can_join(fuser, step, 1))
            fuser->owners[at] = fuser->on_wire[step_qubit(step, 0)];
        else
            mark_wires(fuser, step, fuser->owners[at]);
    }
}

static void multiply_into(Block *block, const Step *gate) {
    int target = step_qubit(gate, 0) == block->qubits[1];
    if (gate->target_count == 2) {
        Pair pair;
        for (size_t i = 0; i < 16; i++)
            pair.m[i] = gate->matrix[i];
        if (target) pair = pair_reversed(&pair);
        block->product = pair_after(&pair, &block->product);
    }
    for (int value = 0; value < 2 && gate->target_count < 2; value++)
        if (step_width(gate) == 1 || literal_value(gate->wires[1]) == value)
            pair_apply_controlled(&block->product, target, value, local_of(gate));
    block->parts_cost += cost_of(gate);
}

static void emit_product(const Block *block, Emitter *emitter) {
    Unitary unitary = pair_unitary(block->qubits[0], block->qubits[1], block->product.m, ENTRY_TOLERANCE);
    emit_unitary(&unitary, emitter);
}

static void choose_blocks(Fuser *fuser, Emitter trial) {
    for (size_t at = 0; at < fuser->steps.count; at++)
        if (fuser->owners[at] != NO_BLOCK)
            multiply_into(&fuser->blocks.items[fuser->owners[at]], &fuser->steps.items[at]);
    StepList steps = {0};
    trial.steps = &steps;
    trial.phase = &(Amplitude){1, 0};
    for (size_t i = 0; i < fuser->blocks.count; i++, steps.count = 0) {
        emit_product(&fuser->blocks.items[i], &trial);
        unsigned cost = 0;
        for (size_t at = 0; at < steps.count && !failed(fuser->worker); at++)
            cost += cost_of(&steps.items[at]);
        fuser->blocks.items[i].is_fused = cost < fuser->blocks.items[i].parts_cost;
    }
    LIST_RELEASE(steps);
}

static bool is_fused(const Fuser *fuser, size_t at) {
    return fuser->owners[at] != NO_BLOCK && fuser->blocks.items[fuser->owners[at]].is_fused;
}

static bool is_full(const Pair *pair) {
    for (size_t i = 0; i < 16; i++)
        if (negligible(pair->m[i])) return false;
    return true;
}

/* A full matrix takes the local gates that follow it for nothing. */
static void absorb_leftovers(Fuser *fuser) {
    clear_wires(fuser);
    for (size_t at = 0; at < fuser->steps.count; at++) {
        const Step *step = &fuser->steps.items[at];
        if (can_join(fuser, step, 1) && !is_fused(fuser, at) &&
            fuser->on_wire[step_qubit(step, 0)] != NO_BLOCK) {
            fuser->owners[at] = fuser->on_wire[step_qubit(step, 0)];
            multiply_into(&fuser->blocks.items[fuser->owners[at]], step);
        } else {
            bool absorbs = step_width(step) == 2 && is_fused(fuser, at) &&
                           is_full(&fuser->blocks.items[fuser->owners[at]].product);
            mark_wires(fuser, step, absorbs ? fuser->owners[at] : NO_BLOCK);
        }
    }
}

static void emit_fused(const Fuser *fuser, Emitter *emitter) {
    for (size_t at = 0; at < fuser->steps.count; at++) {
        if (!is_fused(fuser, at))
            LIST_PUSH(fuser->worker, *emitter->steps, fuser->steps.items[at]);
        else if (fuser->blocks.items[fuser->owners[at]].anchor == at)
            emit_product(&fuser->blocks.items[fuser->owners[at]], emitter);
    }
}

void fuse_for_vector(const Dense *state, Steps steps, Emitter *fused) {
    Worker *worker = fused->worker;
    Fuser fuser = {worker, state, steps, .owners = allocate(worker, steps.count, sizeof(uint32_t)),
                   .on_wire = allocate(worker, 64 * state->words, sizeof(uint32_t))};
    if (!failed(worker)) find_blocks(&fuser);
    if (!failed(worker)) {
        give_locals_to_blocks(&fuser);
        choose_blocks(&fuser, *fused);
        absorb_leftovers(&fuser);
        emit_fused(&fuser, fused);
    }
    LIST_RELEASE(fuser.blocks);
    memory_release(fuser.owners);
    memory_release(fuser.on_wire);
}
