#include "frame/frame.h"

bool frame_init(Worker *worker, Frame *frame, uint32_t qubits, Random coins, bool one_shot) {
    *frame = (Frame){qubits, .one_shot = one_shot, .coins = coins};
    Tableau *tableau = &frame->tableau;
    if (!tableau_init(worker, tableau, 2 * (size_t)qubits, qubits, 0)) return false;
    frame->rows = allocate(worker, tableau->count, sizeof *frame->rows);
    frame->awake = allocate_zeroed(worker, tableau->words, sizeof(uint64_t));
    frame->lone = allocate_zeroed(worker, tableau->words, sizeof(uint64_t));
    frame->lone_phases = allocate_zeroed(worker, qubits, sizeof(Amplitude));
    if (!symbols_init(worker, &frame->symbols)) return false;
    for (uint32_t row = 0; row < tableau->count; row++) {
        frame->rows[row] = row;
        set_bit((row % 2 ? row_zs : row_xs)(tableau, row), row / 2, true);
    }
    return true;
}

bool frame_copy(Worker *worker, const Frame *frame, const IndexList *rows, Frame *copy) {
    const Tableau *tableau = &frame->tableau;
    *copy = (Frame){
        .qubits = frame->qubits,
        .rows = rows ? NULL : allocate_copy(worker, frame->rows, tableau->count, sizeof *frame->rows),
        .awake = allocate_copy(worker, frame->awake, tableau->words, sizeof(uint64_t)),
        .lone = allocate_copy(worker, frame->lone, tableau->words, sizeof(uint64_t)),
        .lone_phases = allocate_copy(worker, frame->lone_phases, frame->qubits, sizeof(Amplitude)),
        .is_settling = frame->is_settling,
        .one_shot = frame->one_shot,
        .tossed = frame->tossed,
        .coins = frame->coins,
    };
    LIST_COPY(worker, copy->readings, frame->readings);
    size_t unsettled = frame->sources.count - frame->settled_sources;
    if (unsettled)
        LIST_COPY(worker, copy->sources,
                  ((SourceList){frame->sources.items + frame->settled_sources, unsettled, 0}));
    return symbols_copy(worker, &frame->symbols, &copy->symbols) &&
           tableau_copy(worker, tableau, rows ? rows->items : NULL, rows ? rows->count : tableau->count,
                        &copy->tableau);
}

void frame_release(Frame *frame) {
    tableau_release(&frame->tableau);
    memory_release(frame->rows);
    memory_release(frame->awake);
    memory_release(frame->lone);
    memory_release(frame->lone_phases);
    LIST_RELEASE(frame->core_gates);
    arena_release(&frame->core_arena);
    symbols_release(&frame->symbols);
    LIST_RELEASE(frame->readings);
    LIST_RELEASE(frame->sources);
    *frame = (Frame){0};
}

uint32_t frame_add_symbol(Worker *worker, Frame *frame) {
    if (!tableau_fit_symbols(worker, &frame->tableau, symbol_count(&frame->symbols) + 1)) return 0;
    return add_symbol(worker, &frame->symbols);
}

void sum_row_sign(Frame *frame, size_t row) {
    const Tableau *tableau = &frame->tableau;
    sum_start(&frame->symbols, tableau->quarters[row] >> 1 & 1);
    sum_add_set(&frame->symbols, row_symbols(tableau, row), tableau->sign_words);
}

uint32_t first_qubit(const Frame *frame, const uint64_t *set, bool awake) {
    for (uint32_t w = 0; 64 * w < frame->qubits; w++) {
        uint64_t found = set[w] & (awake ? frame->awake[w] : ~frame->awake[w]);
        if (found) return 64 * w + lowest_bit(found);
    }
    return NO_QUBIT;
}

bool row_is_certain(const Frame *frame, size_t row) {
    const uint64_t *xs = row_xs(&frame->tableau, row), *zs = row_zs(&frame->tableau, row);
    for (size_t w = 0; 64 * w < frame->qubits; w++)
        if (xs[w] | (zs[w] & frame->awake[w])) return false;
    return true;
}
