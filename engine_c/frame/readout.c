/* No gate follows, so the measurements need only their own rows, and each row goes once it is measured. */
#include "frame/readout.h"

#include "frame/core.h"
#include "frame/measure.h"
#include "state/factors.h"
#include "state/queries.h"

/* Lists each measured qubit's row once, and makes the bits refer to places in that list. */
static void list_rows(Worker *worker, const Frame *frame, Parity *bits, size_t count, IndexList *rows) {
    Parity *places = allocate_zeroed(worker, frame->qubits, sizeof *places);
    for (size_t i = 0; i < count && !failed(worker); i++) {
        if (!is_deferred(bits[i])) continue;
        uint32_t qubit = bits[i] - DEFERRED;
        if (!places[qubit] && LIST_PUSH(worker, *rows, z_row(frame, qubit)))
            places[qubit] = DEFERRED + (uint32_t)rows->count - 1;
        bits[i] = places[qubit];
    }
    memory_release(places);
}

static void measure_rows(Worker *worker, Frame *frame, Parity *outcomes) {
    for (size_t row = frame->tableau.count; row-- && spend(worker, SQ_COST_STEP);) {
        if (row % 16 ? failed(worker) : !keep_going(worker)) return;
        outcomes[row] = measure_row(worker, frame, row, NO_ROW);
        frame->tableau.count = row;
    }
}

static void draw_readings(Worker *worker, const Frame *frame, const State *core, uint64_t shots,
                          Spread *spread) {
    const Reading *first = frame->readings.items;
    size_t count = frame->readings.count, words = spread->readings.words = frame->symbols.sum.count;
    uint64_t *wanted = allocate_zeroed(worker, words_for(frame->qubits) + words, sizeof *wanted);
    spread->coins = allocate_zeroed(worker, words, sizeof *spread->coins);
    Tally rows = {0};
    if (!failed(worker)) {
        for (size_t symbol = 0; symbol < symbol_count(&frame->symbols); symbol++)
            set_bit(spread->coins, symbol, is_free(&frame->symbols, symbol));
        for (size_t i = 0; i < count; i++) {
            set_bit(wanted, first[i].qubit, true);
            set_bit(spread->coins, first[i].symbol, false);
        }
        state_sample(worker, core, wanted, shots, &spread->random, &rows);
    }
    for (size_t row = 0; row < rows.count && !failed(worker); row++) {
        uint64_t *symbols = wanted + words_for(frame->qubits);
        set_bit(symbols, 0, true);
        for (size_t i = 0; i < count; i++)
            set_bit(symbols, first[i].symbol, get_bit(tally_row(&rows, row) + 1, first[i].qubit));
        tally_append(worker, &spread->readings, symbols, *tally_row(&rows, row));
    }
    tally_release(&rows);
    memory_release(wanted);
}

bool frame_read_out(Worker *worker, const Frame *frame, const State *core, Parity *bits, size_t count,
                    uint64_t shots, Random random, Spread *spread) {
    *spread = (Spread){.random = random};
    IndexList rows = {0};
    Frame last = {0};
    State last_core = {0};
    list_rows(worker, frame, bits, count, &rows);
    if (!failed(worker) && frame_copy(worker, frame, &rows, &last) && state_fork(worker, core, &last_core))
        measure_rows(worker, &last, rows.items);
    if (update_core(worker, &last, &last_core)) draw_readings(worker, &last, &last_core, shots, spread);
    for (size_t i = 0; i < count && !failed(worker); i++)
        if (is_deferred(bits[i])) bits[i] = rows.items[bits[i] - DEFERRED];
    if (!failed(worker)) spread_compile(worker, spread, &last.symbols, bits, count);
    state_release(worker, &last_core);
    frame_release(&last);
    LIST_RELEASE(rows);
    return !failed(worker);
}
