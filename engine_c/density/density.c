#include "density/density.h"

#include "dense/kernels.h"
#include "density/superoperator.h"
#include "small/small.h"
#include "sparse/sparse.h"

bool density_init(Worker *worker, Density *density, uint32_t qubits) {
    *density = (Density){0};
    Sparse one = {0};
    if (LIST_RESERVE(worker, density->places, qubits) && sparse_init(worker, &one, MAX_DENSE_BITS)) {
        while (density->places.count < qubits)
            density->places.items[density->places.count++] = IDLE;
        View view = sparse_view(&one);
        dense_from_view(worker, &density->entries, &view, &(uint64_t){0});
    }
    sparse_release(worker, &one);
    return !failed(worker);
}

bool density_copy(Worker *worker, const Density *density, Density *copy) {
    *copy = (Density){0};
    LIST_COPY(worker, copy->places, density->places);
    LIST_COPY(worker, copy->active, density->active);
    return !failed(worker) && dense_copy(worker, &copy->entries, &density->entries);
}

void density_release(Density *density) {
    LIST_RELEASE(density->places);
    LIST_RELEASE(density->active);
    dense_release(&density->entries);
}

/* Steps on the positions, on their way to the kernels. */
typedef struct {
    Worker *worker;
    Dense *entries;
    StepList steps;
    Arena arena;
} Batch;

static Emitter batch_emitter(Batch *batch) {
    return (Emitter){batch->worker, &batch->arena, &batch->steps, NO_RECORD, NULL};
}

static void empty_batch(Batch *batch) {
    batch->steps.count = 0;
    arena_release(&batch->arena);
}

/* The phases that the kernels take out of a gate and of its conjugate cancel. */
static bool run_batch(Batch *batch) {
    Worker *worker = batch->worker;
    double each = SQ_COST_DENSE_PASS + SQ_COST_DENSE_GATE * (double)batch->steps.count;
    Amplitude phase = AMPLITUDE_ONE;
    if (batch->steps.count && !failed(worker) &&
        spend(worker, SQ_COST_STEP * (double)batch->steps.count + each * (double)dense_size(batch->entries)))
        dense_apply(worker, batch->entries, batch->steps.items, batch->steps.count, &phase);
    empty_batch(batch);
    return !failed(worker);
}

static uint32_t channel_position(void *channel_step, uint32_t own) {
    return row_position(step_qubit(channel_step, own / 2)) + own % 2;
}

static void add_channel(Batch *batch, const Step *step) {
    Emitter emitter = batch_emitter(batch);
    Steps steps = step->channel->on_density;
    for (size_t i = 0; i < steps.count; i++)
        LIST_PUSH(batch->worker, batch->steps,
                  copy_step(&emitter, &steps.items[i], channel_position, (void *)step));
}

static void add_operator(Batch *batch, const Step *step, size_t number) {
    StepList own = {0};
    Emitter emitter = batch_emitter(batch);
    emit_operator(&(Emitter){batch->worker, &batch->arena, &own, NO_RECORD, NULL}, step, number);
    for (size_t i = 0; i < own.count && !failed(batch->worker); i++)
        emit_on_both_sides(&emitter, &own.items[i]);
    LIST_RELEASE(own);
}

/* For a channel that the kernels cannot take: a sum of terms, each worked out on a plain array. */
static void apply_wide_channel(Batch *batch, const Step *step) {
    Worker *worker = batch->worker;
    const Channel *channel = step->channel;
    const DenseKernels *kernels = dense_kernels(worker);
    size_t size = dense_size(batch->entries), terms = channel->on_density.count ? 1 : channel->count;
    Small term = {.amplitudes = allocate(worker, size, sizeof(Amplitude)), .bits = batch->entries->bits};
    Amplitude *sum = allocate_zeroed(worker, size, sizeof *sum);
    for (size_t number = 0; number < terms && keep_going(worker); number++) {
        double weight = channel->on_density.count ? 1 : channel->operators[number].weight;
        channel->on_density.count ? add_channel(batch, step) : add_operator(batch, step, number);
        double work = channel->on_density.count ? 16 : 2 + (double)batch->steps.count;
        if (failed(worker) || !spend(worker, SQ_COST_SMALL_GATE * work * (double)size)) break;
        kernels->read(batch->entries->data, 0, size, 0, term.amplitudes);
        for (size_t i = 0; i < batch->steps.count; i++)
            small_apply(&term, &batch->steps.items[i]);
        for (size_t i = 0; i < size; i++)
            sum[i] += weight * term.amplitudes[i];
        empty_batch(batch);
    }
    if (!failed(worker)) kernels->write(batch->entries->data, 0, size, sum);
    memory_release(term.amplitudes);
    memory_release(sum);
}

static void add_reset(Batch *batch, uint32_t qubit) {
    static const Amplitude reset[16] = {[0] = {1, 0}, [3] = {1, 0}};
    Emitter emitter = batch_emitter(batch);
    emit_mix(&emitter, (uint32_t[]){row_position(qubit), column_position(qubit)}, 2, reset, NO_CONTROLS);
}

static bool suits_kernels(const Channel *channel) {
    return channel->on_density.count && channel->on_density.items[0].target_count <= MAX_DENSE_TARGETS;
}

static void activate(Batch *batch, Density *density, uint32_t qubit) {
    Worker *worker = batch->worker;
    uint32_t place = (uint32_t)density->active.count;
    double bytes = dense_bytes(worker, 2 * place + 2);
    if (!run_batch(batch) || !spend(worker, SQ_COST_FRESH_BYTE * bytes)) return;
    if (2 * place == MAX_DENSE_BITS) refuse(worker, bytes, place + 1);
    if (failed(worker) || !dense_widen(worker, batch->entries, row_position(place)) ||
        !dense_widen(worker, batch->entries, column_position(place)) ||
        !LIST_PUSH(worker, density->active, qubit))
        return;
    density->places.items[qubit] = place;
    note_size(worker, dense_size(batch->entries));
}

static uint32_t place_of(void *density, uint32_t qubit) {
    return ((const Density *)density)->places.items[qubit];
}

static void add_step(Batch *batch, Density *density, const Step *given, Arena *wires) {
    Worker *worker = batch->worker;
    for (size_t i = 0; i < step_width(given) && !failed(worker); i++) {
        if (place_of(density, step_qubit(given, i)) != IDLE) continue;
        if (given->kind == STEP_RESET) return;
        activate(batch, density, step_qubit(given, i));
    }
    Step step = copy_step(&(Emitter){worker, wires, NULL, NO_RECORD, NULL}, given, place_of, density);
    Emitter emitter = batch_emitter(batch);
    if (failed(worker)) return;
    if (is_gate(&step))
        emit_on_both_sides(&emitter, &step);
    else if (step.kind == STEP_RESET)
        add_reset(batch, step.wires[0]);
    else if (suits_kernels(step.channel))
        add_channel(batch, &step);
    else if (run_batch(batch))
        apply_wide_channel(batch, &step);
}

bool density_apply(Worker *worker, Density *density, const Step *steps, size_t count) {
    Batch batch = {.worker = worker, .entries = &density->entries};
    Arena wires = {0};
    /* Short at first, so that the meter soon knows the rate. */
    for (size_t at = 0, most = 16; at < count && !failed(worker); at++) {
        worker->meter.step = at;
        add_step(&batch, density, &steps[at], &wires);
        /* A wide mix is a pass of its own, and the copies of its matrix are too large to pile up. */
        if (batch.steps.count < most && !is_wide_mix(&steps[at])) continue;
        if (run_batch(&batch)) most = smaller(4 * most, DENSE_BATCH);
        arena_release(&wires);
    }
    run_batch(&batch);
    LIST_RELEASE(batch.steps);
    arena_release(&wires);
    if (worker->trace) trace_add(worker->trace, count, dense_size(&density->entries));
    return !failed(worker);
}

bool density_collapse(Worker *worker, Density *density, uint32_t qubit, bool value, double probability) {
    uint32_t place = place_of(density, qubit);
    if (place == IDLE) return true;
    Amplitude matrix[16] = {0};
    matrix[value ? 15 : 0] = (Amplitude){1 / probability, 0};
    uint32_t positions[] = {row_position(place), column_position(place)};
    Step step = {.kind = STEP_MIX, .target_count = 2, .wires = positions, .matrix = matrix};
    return dense_apply(worker, &density->entries, &step, 1, &(Amplitude){1, 0});
}
