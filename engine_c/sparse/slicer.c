/* Every gate becomes the one operation `target ^= first & second`, so the kernel has nothing to decide.
 *
 * An X costs nothing until a control needs its plane the right way up. A phase marks its branches in a plane
 * of its own, and the amplitudes are multiplied once for eight such planes. Phases that are eighths of a turn
 * are only counted, in the first three. */
#include "sparse/slicer.h"

enum {
    COUNTER_PLANES = 3,
    UNUSED_WORD = 0,
};

typedef struct {
    Worker *worker;
    SlicedRun *run;
    uint32_t *word_slots; /* for each key word, 1 + its place in the run's words */
    Amplitude factors[64];
    size_t factor_count;
    bool has_phases;
} Slicer;

/* Holds where both planes do. */
typedef struct {
    size_t first, second;
} Condition;

static void add_op(Slicer *slicer, size_t target, Condition condition) {
    const size_t size = sizeof(Plane);
    PlaneOp op = {(uint32_t)(target * size), (uint32_t)(condition.first * size),
                  (uint32_t)(condition.second * size)};
    LIST_PUSH(slicer->worker, slicer->run->ops, op);
}

static void invert(Slicer *slicer, size_t plane) {
    add_op(slicer, plane, (Condition){ONES_PLANE, ONES_PLANE});
}

static void clear_if_spare(Slicer *slicer, size_t plane) {
    if (plane == SPARE_PLANES || plane == SPARE_PLANES + 1) add_op(slicer, plane, (Condition){plane, plane});
}

/* The run's words have been reserved. */
static SlicedWord *word_of(Slicer *slicer, uint32_t qubit) {
    SlicedRun *run = slicer->run;
    uint32_t *slot = &slicer->word_slots[qubit / 64];
    if (*slot == UNUSED_WORD) {
        run->words.items[run->words.count++] = (SlicedWord){.word = qubit / 64};
        *slot = (uint32_t)run->words.count;
    }
    return &run->words.items[*slot - 1];
}

static size_t plane_of(Slicer *slicer, uint32_t qubit) {
    return KEY_PLANES + 64 * (size_t)(word_of(slicer, qubit) - slicer->run->words.items) + qubit % 64;
}

/* A plane that is 1 where the literal holds. */
static size_t literal_plane(Slicer *slicer, uint32_t literal) {
    uint32_t qubit = literal_index(literal);
    SlicedWord *word = word_of(slicer, qubit);
    size_t plane = plane_of(slicer, qubit);
    if (((word->inverted & bit_mask(qubit)) != 0) == literal_value(literal)) {
        invert(slicer, plane);
        word->inverted ^= bit_mask(qubit);
    }
    return plane;
}

/* Moves a condition into one plane. Only a condition's first plane is ever a spare one. */
static size_t single_plane(Slicer *slicer, Condition condition) {
    if (condition.second == ONES_PLANE) return condition.first;
    size_t spare = SPARE_PLANES + (condition.first == SPARE_PLANES);
    add_op(slicer, spare, condition);
    clear_if_spare(slicer, condition.first);
    return spare;
}

static Condition condition_of(Slicer *slicer, const Step *gate) {
    Condition condition = {ONES_PLANE, ONES_PLANE};
    for (size_t i = 0; i < gate->literal_count; i++) {
        size_t plane = literal_plane(slicer, step_literals(gate)[i]);
        condition = i ? (Condition){single_plane(slicer, condition), plane} : (Condition){plane, ONES_PLANE};
    }
    return condition;
}

static void add_flip(Slicer *slicer, const Step *gate) {
    SlicedWord *word = word_of(slicer, gate->wires[0]);
    word->changed = true;
    if (!gate->literal_count) {
        word->inverted ^= bit_mask(gate->wires[0]);
        return;
    }
    Condition condition = condition_of(slicer, gate);
    add_op(slicer, plane_of(slicer, gate->wires[0]), condition);
    clear_if_spare(slicer, condition.first);
}

static void start_phases(Slicer *slicer) {
    for (unsigned i = 0; i < COUNTER_PLANES; i++)
        slicer->factors[i] = eighth_root(1u << i);
    slicer->factor_count = COUNTER_PLANES;
    slicer->has_phases = false;
}

static void flush_phases(Slicer *slicer) {
    SlicedRun *run = slicer->run;
    PhaseFlush flush = {run->ops.count, run->tables.count, divide_up(slicer->factor_count, 8)};
    if (!LIST_PUSH(slicer->worker, run->flushes, flush) ||
        !LIST_RESERVE(slicer->worker, run->tables, flush.first_table + flush.table_count))
        return;
    for (size_t first = 0; first < slicer->factor_count; first += 8) {
        Amplitude *products = run->tables.items[run->tables.count++].products;
        products[0] = AMPLITUDE_ONE;
        for (size_t i = 0; i < smaller(8, slicer->factor_count - first); i++)
            for (size_t choice = 0; choice < (size_t)1 << i; choice++)
                products[((size_t)1 << i) + choice] = multiply(products[choice], slicer->factors[first + i]);
    }
    start_phases(slicer);
}

static void count_eighths(Slicer *slicer, size_t plane, unsigned eighths) {
    const size_t ones = PHASE_PLANES, twos = ones + 1, fours = ones + 2;
    if (eighths & 1) {
        size_t carry = SPARE_PLANES + (plane == SPARE_PLANES);
        add_op(slicer, carry, (Condition){plane, ones});
        add_op(slicer, fours, (Condition){carry, twos});
        add_op(slicer, twos, (Condition){carry, carry});
        add_op(slicer, ones, (Condition){plane, plane});
        clear_if_spare(slicer, carry);
    }
    if (eighths & 2) {
        add_op(slicer, fours, (Condition){plane, twos});
        add_op(slicer, twos, (Condition){plane, plane});
    }
    if (eighths & 4) add_op(slicer, fours, (Condition){plane, plane});
}

static void add_phase(Slicer *slicer, const Step *gate) {
    Condition condition = condition_of(slicer, gate);
    if (gate->eighths == NOT_EIGHTHS) {
        add_op(slicer, PHASE_PLANES + slicer->factor_count, condition);
        slicer->factors[slicer->factor_count++] = gate->matrix[0];
    } else {
        condition.first = single_plane(slicer, condition);
        count_eighths(slicer, condition.first, gate->eighths);
    }
    clear_if_spare(slicer, condition.first);
    slicer->has_phases = true;
    if (slicer->factor_count == 64) flush_phases(slicer);
}

static void add_check(Slicer *slicer, const Step *reset, size_t step) {
    size_t plane = literal_plane(slicer, literal_of(reset->wires[0], true));
    LIST_PUSH(slicer->worker, slicer->run->checks, (ZeroCheck){slicer->run->ops.count, step, plane});
}

bool sliced_run_compile(Worker *worker, SlicedRun *run, const Step *steps, size_t count, size_t key_words) {
    *run = (SlicedRun){0};
    Slicer slicer = {
        .worker = worker, .run = run, .word_slots = allocate_zeroed(worker, key_words, sizeof(uint32_t))};
    start_phases(&slicer);
    if (LIST_RESERVE(worker, run->words, key_words)) LIST_RESERVE(worker, run->ops, count + count / 2);
    for (size_t i = 0; i < count && !failed(worker); i++) {
        if (steps[i].kind == STEP_FLIP)
            add_flip(&slicer, &steps[i]);
        else if (steps[i].kind == STEP_PHASE)
            add_phase(&slicer, &steps[i]);
        else
            add_check(&slicer, &steps[i], i);
    }
    if (slicer.has_phases) flush_phases(&slicer);
    for (size_t slot = 0; slot < run->words.count; slot++)
        for (uint64_t rest = run->words.items[slot].inverted; rest; rest &= rest - 1)
            invert(&slicer, KEY_PLANES + 64 * slot + lowest_bit(rest));
    memory_release(slicer.word_slots);
    return !failed(worker);
}

void sliced_run_release(SlicedRun *run) {
    LIST_RELEASE(run->ops);
    LIST_RELEASE(run->words);
    LIST_RELEASE(run->checks);
    LIST_RELEASE(run->flushes);
    LIST_RELEASE(run->tables);
}
