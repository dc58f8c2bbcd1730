/* Blocks grow from a mix along the circuit's wires; the other gates are too cheap to be worth a search.
 *
 * The first sweep looks for blocks on up to three qubits in which the interference cancels, such as a Toffoli
 * written with H, T and CX. The second merges the mixes on one qubit, with the gates on one more qubit that
 * stand between them. It leaves that qubit's own mixes out, since those may be better delayed. */
#include "rewrites/rewrites.h"
#include "steps/unitary.h"

enum {
    BLOCK_STEPS = 48,
};

/* The steps before and after a narrow step, on each of its wires. */
typedef struct {
    uint32_t before[UNITARY_QUBITS];
    uint32_t after[UNITARY_QUBITS];
} Links;

typedef struct {
    Support support;
    uint32_t members[2 * BLOCK_STEPS]; /* they start in the middle, to leave room for earlier ones */
    size_t first, end;
    /* The member that brought in the last qubit. All that the block depends on is earlier and all that
     * depends on it is later, so the product can stand there. */
    uint32_t anchor;
    uint32_t before[UNITARY_QUBITS]; /* the steps next to the block on each wire */
    uint32_t after[UNITARY_QUBITS];
} Block;

typedef struct {
    uint32_t start, count;
} Replacement;

typedef struct {
    Step *steps;
    Links *links;
    Replacement *replacements; /* for each step, the fused steps that stand in its place */
} Sweep;

/* Also fills in the columns of the block's product. */
typedef bool Finder(const Sweep *sweep, uint32_t mix, Block *block, Unitary *product);

static bool is_narrow_gate(const Step *step) {
    return is_gate(step) && step_width(step) <= UNITARY_QUBITS && !step->prepares;
}

static void link_steps(Draft *draft, Links *links) {
    const StepList *steps = &draft->steps;
    reset_wires(draft, 0);
    for (uint32_t at = 0; at < steps->count; at++) {
        const Step *step = &steps->items[at];
        for (size_t i = 0; i < step_width(step); i++) {
            uint32_t *last = &draft->wire_indices[step_qubit(step, i)];
            if (i < UNITARY_QUBITS) links[at].before[i] = *last;
            *last = at;
        }
    }
    reset_wires(draft, 0);
    for (uint32_t at = (uint32_t)steps->count; at--;) {
        const Step *step = &steps->items[at];
        for (size_t i = 0; i < step_width(step); i++) {
            uint32_t *last = &draft->wire_indices[step_qubit(step, i)];
            if (i < UNITARY_QUBITS) links[at].after[i] = *last;
            *last = at;
        }
    }
}

/* Whether a gate is in `neighbours` on each wire that it shares with the support, and the support would then
 * have at most `room` qubits. */
static bool fits(const Sweep *sweep, const Support *support, const uint32_t *neighbours, uint32_t at,
                 size_t room) {
    if (at == NO_STEP || !is_narrow_gate(&sweep->steps[at])) return false;
    size_t qubits = support->count;
    for (size_t i = 0; i < step_width(&sweep->steps[at]); i++) {
        size_t wire = support_find(support, step_qubit(&sweep->steps[at], i));
        if (wire == support->count)
            qubits++;
        else if (neighbours[wire] != at)
            return false;
    }
    return qubits <= room;
}

static void append(const Sweep *sweep, Block *block, uint32_t at) {
    const Step *step = &sweep->steps[at];
    for (size_t i = 0; i < step_width(step); i++) {
        size_t wire = support_find(&block->support, step_qubit(step, i));
        if (wire == block->support.count) {
            block->support.qubits[block->support.count++] = step_qubit(step, i);
            block->before[wire] = sweep->links[at].before[i];
            block->anchor = at;
        }
        block->after[wire] = sweep->links[at].after[i];
    }
    block->members[block->end++] = at;
}

static void prepend(const Sweep *sweep, Block *block, uint32_t at) {
    const Step *step = &sweep->steps[at];
    for (size_t i = 0; i < step_width(step); i++)
        block->before[support_find(&block->support, step_qubit(step, i))] = sweep->links[at].before[i];
    block->members[--block->first] = at;
}

static void start_block(const Sweep *sweep, Block *block, uint32_t mix) {
    block->support.count = 0;
    block->first = block->end = BLOCK_STEPS;
    append(sweep, block, mix);
}

/* Appends the earliest gate after the block that fits, and returns it. Once a wire has ended at a step that
 * does not fit, no more qubits may join: they could depend on that step. */
static const Step *grow(const Sweep *sweep, Block *block, size_t room, bool any_mix) {
    while (block->end < 2 * BLOCK_STEPS) {
        uint32_t at = NO_STEP, refused = NO_STEP;
        for (size_t wire = 0; wire < block->support.count; wire++) {
            uint32_t next = block->after[wire];
            bool taken = fits(sweep, &block->support, block->after, next, room) &&
                         (any_mix || sweep->steps[next].kind != STEP_MIX ||
                          sweep->steps[next].wires[0] == block->support.qubits[0]);
            uint32_t *earliest = taken ? &at : &refused;
            if (next < *earliest) *earliest = next;
        }
        if (at == NO_STEP) break;
        if (refused < at && !fits(sweep, &block->support, block->after, at, block->support.count)) {
            room = block->support.count;
            continue;
        }
        append(sweep, block, at);
        return &sweep->steps[at];
    }
    return NULL;
}

static Column column_of(const Sweep *sweep, const Block *block, size_t k) {
    Column column = basis_column(k);
    for (size_t i = block->first; i < block->end; i++)
        column_apply(&column, &block->support, &sweep->steps[block->members[i]]);
    return column;
}

/* Fills in the product's other columns, for as long as each is a basis state. */
static bool interference_cancels(const Sweep *sweep, const Block *block, Unitary *product) {
    for (size_t k = (size_t)1 << block->support.count; --k;) {
        product->columns[k] = column_of(sweep, block, k);
        if (!column_is_basis(&product->columns[k])) return false;
    }
    return true;
}

static bool find_cancelling_block(const Sweep *sweep, uint32_t mix, Block *block, Unitary *product) {
    start_block(sweep, block, mix);
    /* Following the first column alone rules out most blocks. */
    Column *column = &product->columns[0];
    *column = column_of(sweep, block, 0);
    for (const Step *step; (step = grow(sweep, block, UNITARY_QUBITS, true));) {
        column_apply(column, &block->support, step);
        if (step->kind == STEP_MIX && column_is_basis(column) && interference_cancels(sweep, block, product))
            return true;
    }
    return false;
}

/* Flips around a block often complete it to a rotation that touches few branches, as in a Givens rotation. */
static void absorb_flips(const Sweep *sweep, Block *block) {
    const Support *support = &block->support;
    while (block->end < 2 * BLOCK_STEPS &&
           fits(sweep, support, block->after, block->after[0], support->count) &&
           sweep->steps[block->after[0]].kind == STEP_FLIP)
        append(sweep, block, block->after[0]);
    while (block->first && fits(sweep, support, block->before, block->before[0], support->count) &&
           sweep->steps[block->before[0]].kind == STEP_FLIP)
        prepend(sweep, block, block->before[0]);
}

static bool merge_mixes(const Sweep *sweep, uint32_t mix, size_t room, Block *block, Unitary *product) {
    start_block(sweep, block, mix);
    size_t length = 1;
    for (const Step *step; (step = grow(sweep, block, room, false));)
        if (step->kind == STEP_MIX) length = block->end - block->first;
    if (length == 1) return false;
    /* Grown again, to end at its last mix. */
    start_block(sweep, block, mix);
    while (--length)
        grow(sweep, block, room, false);
    absorb_flips(sweep, block);
    for (size_t k = 0; k < (size_t)1 << block->support.count; k++)
        product->columns[k] = column_of(sweep, block, k);
    return true;
}

/* Whether it only turns two plain mixes into one for each value of a control. Branches gain little by that,
 * and a vector loses much. */
static bool only_multiplexes(const Sweep *sweep, const Block *block, const Unitary *product) {
    size_t joint_gates = 0;
    for (size_t i = block->first; i < block->end; i++) {
        const Step *member = &sweep->steps[block->members[i]];
        if (step_width(member) > 1 && member->kind == STEP_MIX) return false;
        joint_gates += step_width(member) > 1;
    }
    return joint_gates == 1 && !column_is_basis(&product->columns[0]) &&
           !column_is_basis(&product->columns[2]);
}

static bool find_merging_block(const Sweep *sweep, uint32_t mix, Block *block, Unitary *product) {
    if (step_width(&sweep->steps[mix]) > 2 || !merge_mixes(sweep, mix, 2, block, product)) return false;
    return !only_multiplexes(sweep, block, product) || merge_mixes(sweep, mix, 1, block, product);
}

static void replace(Sweep *sweep, const Block *block, Unitary *product, Emitter *fused) {
    product->support = block->support;
    for (size_t i = block->first; i < block->end; i++)
        sweep->steps[block->members[i]].kind = STEP_REMOVED;
    uint32_t start = (uint32_t)fused->steps->count;
    fused->record = sweep->steps[block->members[BLOCK_STEPS]].record;
    emit_unitary(product, fused);
    sweep->replacements[block->anchor] = (Replacement){start, (uint32_t)fused->steps->count - start};
}

static void splice(Worker *worker, StepList *steps, const Replacement *replacements, const StepList *fused) {
    StepList spliced = {0};
    if (!LIST_RESERVE(worker, spliced, steps->count + fused->count)) return;
    for (size_t at = 0; at < steps->count; at++) {
        if (steps->items[at].kind != STEP_REMOVED) spliced.items[spliced.count++] = steps->items[at];
        for (size_t i = 0; i < replacements[at].count; i++)
            spliced.items[spliced.count++] = fused->items[replacements[at].start + i];
    }
    LIST_RELEASE(*steps);
    *steps = spliced;
}

static void run_sweep(Draft *draft, Finder *find) {
    Worker *worker = draft->worker;
    StepList *steps = &draft->steps, fused = {0};
    Emitter fused_emitter = draft_emitter(draft, &fused);
    Sweep sweep = {steps->items, allocate(worker, steps->count, sizeof(Links)),
                   allocate_zeroed(worker, steps->count, sizeof(Replacement))};
    if (!failed(worker)) link_steps(draft, sweep.links);
    bool changed = false;
    for (uint32_t at = 0; at < steps->count && (at % 4096 ? !failed(worker) : keep_going(worker)); at++) {
        Block block;
        Unitary product;
        if (sweep.steps[at].kind != STEP_MIX || !is_narrow_gate(&sweep.steps[at]) ||
            !find(&sweep, at, &block, &product))
            continue;
        replace(&sweep, &block, &product, &fused_emitter);
        changed = true;
    }
    if (changed && !failed(worker)) splice(worker, steps, sweep.replacements, &fused);
    LIST_RELEASE(fused);
    memory_release(sweep.links);
    memory_release(sweep.replacements);
}

void fuse_steps(Draft *draft) {
    if (draft->steps.count < 2 || !has_mix(draft->steps.items, draft->steps.count)) return;
    run_sweep(draft, find_cancelling_block);
    run_sweep(draft, find_merging_block);
}
