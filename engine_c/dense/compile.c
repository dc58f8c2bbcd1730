/* Phases wait for as long as any other gate can run, and then all that are free go in one diagonal. Rotations
 * likewise wait for company. */
#include "dense/compile.h"

enum {
    /* Each table is as large as a block, and they should stay in the outer cache. */
    MAX_TABLES = 24,
};

/* Entries may grow by the inverse of this before they are scaled back, and then by one more sweep's worth,
 * which single precision still holds. */
#define LEAST_COSINES 0x1p-30

typedef struct {
    Worker *worker;
    DensePass *pass;
    Gates *gates;
    size_t table_count;
    uint64_t rotated; /* the bits of the rotations that wait */
    Amplitude rotations[MAX_DENSE_BITS];
    double cosines;    /* the product of those that no sweep has applied yet */
    size_t last_sweep; /* of rotations, among the pass's operations */
    LIST(Op) phases;   /* for the next diagonal */
} Compiler;

/* Packs the bits of `index` that are in `inner`. */
static uint64_t within_block(uint64_t inner, uint64_t index) {
    uint64_t packed = 0;
    for (index &= inner; index; index &= index - 1)
        packed |= bit_mask(count_bits(inner & ((index & -index) - 1)));
    return packed;
}

static unsigned bit_within_block(const Compiler *compiler, unsigned bit) {
    return count_bits(compiler->pass->inner & (bit_mask(bit) - 1));
}

static Op op_for(const Compiler *compiler, OpKind kind, const Gate *gate) {
    uint64_t inner = compiler->pass->inner;
    return (Op){
        .kind = kind,
        .outer = {gate->controls.mask & ~inner, gate->controls.value & ~inner},
        .inner = {within_block(inner, gate->controls.mask), within_block(inner, gate->controls.value)},
    };
}

static void apply_cosines(Compiler *compiler) {
    if (compiler->cosines != 1 && !failed(compiler->worker))
        compiler->pass->ops.items[compiler->last_sweep].rotations.scale = compiler->cosines;
    compiler->cosines = 1;
}

/* One sweep, with the rotations on `urgent` bits first. */
static void emit_rotations(Compiler *compiler, uint64_t urgent) {
    Op op = {.kind = OP_ROTATIONS, .rotations = {.scale = 1}};
    Rotations *sweep = &op.rotations;
    unsigned lane_bits = dense_kernels(compiler->worker)->lane_bits;
    for (int round = 0; round < 2; round++) {
        for (uint64_t rest = compiler->rotated & (round ? ~urgent : urgent); rest; rest &= rest - 1) {
            unsigned bit = lowest_bit(rest);
            double cosine = compiler->rotations[bit][0], tangent = compiler->rotations[bit][1] / cosine;
            if (bit < lane_bits) {
                sweep->lanes |= 1u << bit;
                sweep->lane_tangents[bit] = tangent;
            } else if (sweep->count < SWEEP_ROTATIONS) {
                sweep->bits[sweep->count] = bit_within_block(compiler, bit);
                sweep->tangents[sweep->count++] = tangent;
            } else {
                continue;
            }
            compiler->cosines *= cosine;
            compiler->rotated &= ~bit_mask(bit);
        }
    }
    compiler->last_sweep = compiler->pass->ops.count;
    LIST_PUSH(compiler->worker, compiler->pass->ops, op);
    if (compiler->cosines < LEAST_COSINES) apply_cosines(compiler);
}

static void finish_rotations(Compiler *compiler, uint64_t bits) {
    while (compiler->rotated & bits)
        emit_rotations(compiler, bits);
}

static void take_gate(Compiler *compiler, const Gate *gate) {
    finish_rotations(compiler, gate->targets | gate->controls.mask);
    if (gate->kind == GATE_ROTATION) {
        compiler->rotated |= gate->targets;
        compiler->rotations[gate->bits[0]] = gate->value;
    } else if (gate->kind == GATE_PHASE) {
        Op op = op_for(compiler, OP_PHASE, gate);
        op.factor = gate->value;
        LIST_PUSH(compiler->worker, compiler->phases, op);
    } else {
        Op op = op_for(compiler, gate->kind == GATE_FLIP ? OP_FLIP : OP_MATRIX, gate);
        op.targets.count = count_bits(gate->targets);
        op.targets.matrix = gate->matrix;
        for (unsigned t = 0; t < op.targets.count; t++)
            op.targets.bits[t] = bit_within_block(compiler, gate->bits[t]);
        LIST_PUSH(compiler->worker, compiler->pass->ops, op);
    }
}

/* Takes the free phases, or else the free gates of other kinds. */
static void take_free_gates(Compiler *compiler, bool phases) {
    Gates *gates = compiler->gates;
    Blocked blocked = {0};
    size_t budget = gates->lookahead;
    for (uint32_t *link = &gates->first; *link != NO_GATE && budget;) {
        Gate *gate = &gates->list.items[*link];
        if ((gate->kind == GATE_PHASE) == phases && !(gate->targets & ~compiler->pass->inner) &&
            is_free(blocked, gate)) {
            take_gate(compiler, gate);
            *link = gate->next;
        } else {
            pass_over(&blocked, gate);
            link = &gate->next;
            budget--;
        }
    }
}

/* The part of the vector that a phase visits when it is a sweep of its own. */
static double visited_share(const Compiler *compiler, const Op *phase) {
    unsigned lane_bits = dense_kernels(compiler->worker)->lane_bits;
    return 1.0 / (double)bit_mask(count_bits(phase->outer.mask) + count_bits(phase->inner.mask >> lane_bits));
}

static bool fits_table(const Op *phase) {
    return !phase->outer.mask;
}

/* A term on a bit's 0 is undone on its 1 by its conjugate, which a damping is not. */
static bool fits_terms(const Op *phase) {
    return count_bits(phase->inner.mask) <= 1 &&
           (phase->inner.value == phase->inner.mask || phase->factor[1] != 0 || phase->factor[0] == -1);
}

static void *new_table(Compiler *compiler) {
    const DenseKernels *kernels = dense_kernels(compiler->worker);
    size_t size = (size_t)1 << compiler->pass->block_bits;
    void *table =
        arena_take(compiler->worker, &compiler->pass->arena, size * kernels->amplitude_bytes, CACHE_LINE);
    if (table) kernels->fill_ones(table, size);
    compiler->table_count++;
    return table;
}

/* Each phase goes in the table, among the terms, or in a sweep of its own. The first two cost about a sweep
 * each, and are used when they save more. */
static void emit_phases(Compiler *compiler) {
    Worker *worker = compiler->worker;
    DensePass *pass = compiler->pass;
    const Op *phases = compiler->phases.items;
    size_t count = compiler->phases.count;
    double tabled = 0, termed = 0, only_termed = 0;
    for (size_t i = 0; i < count; i++) {
        double share = visited_share(compiler, &phases[i]);
        tabled += fits_table(&phases[i]) && !fits_terms(&phases[i]) ? share : 0;
        termed += fits_terms(&phases[i]) ? share : 0;
        only_termed += fits_terms(&phases[i]) && !fits_table(&phases[i]) ? share : 0;
    }
    bool use_table = pass->block_count > 2 && tabled > 0 && tabled + termed > 1.5;
    bool use_terms = use_table ? only_termed > 0.5 : termed > 1.5;

    Op diagonal = {.kind = OP_DIAGONAL, .diagonal = {.table = use_table ? new_table(compiler) : NULL}};
    PhaseTerm *terms =
        use_terms ? arena_take(worker, &pass->arena, count * sizeof *terms, sizeof(Amplitude)) : NULL;
    diagonal.diagonal.terms = terms;
    for (const Op *phase = phases; phase < phases + count && !failed(worker); phase++) {
        if (use_table && fits_table(phase))
            dense_kernels(worker)->run_ops(diagonal.diagonal.table, pass->block_bits, 0, phase, 1);
        else if (use_terms && fits_terms(phase))
            terms[diagonal.diagonal.term_count++] = (PhaseTerm){phase->outer, phase->inner, phase->factor};
        else
            LIST_PUSH(worker, pass->ops, *phase);
    }
    if (use_table || use_terms) LIST_PUSH(worker, pass->ops, diagonal);
    compiler->phases.count = 0;
}

bool pass_compile(Worker *worker, DensePass *pass, Gates *gates) {
    Compiler compiler = {.worker = worker, .pass = pass, .gates = gates, .cosines = 1};
    while (gates->first != NO_GATE && compiler.table_count < MAX_TABLES && !failed(worker)) {
        take_free_gates(&compiler, false);
        /* Phases that hold nothing up here are left for the next pass, if there has to be one. */
        if (!gates_runnable(gates, pass->inner, 1) && gates_runnable(gates, UINT64_MAX, 1)) break;
        take_free_gates(&compiler, true);
        if (compiler.phases.count) emit_phases(&compiler);
    }
    finish_rotations(&compiler, UINT64_MAX);
    apply_cosines(&compiler);
    LIST_RELEASE(compiler.phases);
    return !failed(worker);
}
