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

static bool may_go_on(Worker *worker, size_t turn) {
    return spend(worker, SQ_COST_ROW) && (turn % 16 ? !failed(worker) : keep_going(worker));
}

/* Measures the rows that are certain or coins, which need nothing of the core. `owners` has the place in
 * `outcomes` for each row. */
static void measure_plain_rows(Worker *worker, Frame *frame, uint32_t *owners, Parity *outcomes) {
    Tableau *tableau = &frame->tableau;
    for (size_t kept = 0, turn = 1; kept < tableau->count && may_go_on(worker, turn); turn++) {
        size_t row = tableau->count - 1;
        if (row_is_certain(frame, row) || first_qubit(frame, row_xs(tableau, row), false) != NO_QUBIT) {
            outcomes[owners[row]] = measure_row(worker, frame, row, NO_ROW);
            tableau->count = row;
        } else {
            swap_rows(tableau, row, kept);
            uint32_t owner = owners[row];
            owners[row] = owners[kept];
            owners[kept++] = owner;
        }
    }
}

/* Gives each row a copy after the last, and brings the copies' Xs to reduced echelon form. They measure the
 * same as the rows, and seldom need a flip on the core. */
static void add_reduced_rows(Worker *worker, Frame *frame) {
    Tableau *tableau = &frame->tableau, single = *tableau;
    size_t count = single.count;
    uint32_t *twice = allocate(worker, 2 * count, sizeof *twice);
    if (!twice) return;
    for (uint32_t i = 0; i < count; i++)
        twice[i] = twice[count + i] = i;
    tableau_copy(worker, &single, twice, 2 * count, tableau);
    tableau_release(&single);
    memory_release(twice);
    for (size_t row = count; row < 2 * count && may_go_on(worker, row); row++) {
        uint32_t pivot = first_qubit(frame, row_xs(tableau, row), true);
        for (size_t other = count; pivot != NO_QUBIT && other < 2 * count; other++) {
            if (other == row || !get_bit(row_xs(tableau, other), pivot)) continue;
            multiply_row(tableau, other, row);
            charge(worker, row_cost(tableau));
        }
    }
}

/* Once no row has an X, the outcomes are parities of the core's qubits, and those are read as they are. */
static void measure_core_rows(Worker *worker, Frame *frame, const uint32_t *owners, Parity *outcomes) {
    Tableau *tableau = &frame->tableau;
    size_t count = tableau->count;
    add_reduced_rows(worker, frame);
    for (size_t row = 2 * count; row-- > count && may_go_on(worker, row); tableau->count = row)
        if (first_qubit(frame, row_xs(tableau, row), true) != NO_QUBIT)
            measure_row(worker, frame, row, NO_ROW);
    for (size_t row = count; row-- && may_go_on(worker, row); tableau->count = row) {
        for (uint32_t qubit;
             !failed(worker) && (qubit = first_qubit(frame, row_zs(tableau, row), true)) != NO_QUBIT;)
            measure_core_qubit(worker, frame, qubit);
        if (!failed(worker)) outcomes[owners[row]] = measure_row(worker, frame, row, NO_ROW);
    }
}

static void measure_rows(Worker *worker, Frame *frame, Parity *outcomes) {
    uint32_t *owners = allocate(worker, frame->tableau.count, sizeof *owners);
    for (uint32_t row = 0; owners && row < frame->tableau.count; row++)
        owners[row] = row;
    measure_plain_rows(worker, frame, owners, outcomes);
    if (!failed(worker)) measure_core_rows(worker, frame, owners, outcomes);
    memory_release(owners);
}

/* Fills in `places`, which is zeroed, and sets the spread's coins and sources of errors up. */
static void place_symbols(Worker *worker, const Frame *frame, uint32_t *places, Spread *spread) {
    Errors *errors = &spread->errors;
    uint32_t columns = 0, planes = 1;
    LIST_COPY(worker, errors->sources, frame->sources);
    for (size_t i = 0; i < errors->sources.count; i++) {
        Source *source = &errors->sources.items[i];
        for (uint32_t own = 0; own < source_width(source); own++)
            places[source->first_symbol + own] = ERROR_COLUMN + columns + own;
        source->first_symbol = columns;
        columns += (uint32_t)source_width(source);
    }
    for (size_t i = 0; i < frame->readings.count; i++)
        places[frame->readings.items[i].symbol] = planes++;
    uint32_t first_coin = planes;
    for (size_t symbol = 1; symbol < symbol_count(&frame->symbols); symbol++)
        if (!places[symbol] && is_free(&frame->symbols, symbol)) places[symbol] = planes++;
    spread->readings.words = words_for(planes);
    errors->columns = allocate_zeroed(worker, columns, spread->words * sizeof(uint64_t));
    spread->coins = allocate_zeroed(worker, spread->readings.words, sizeof *spread->coins);
    for (uint32_t plane = first_coin; spread->coins && plane < planes; plane++)
        set_bit(spread->coins, plane, true);
}

/* Reading i has plane 1 + i. */
static void draw_readings(Worker *worker, const Frame *frame, const State *core, uint64_t shots,
                          Spread *spread) {
    const Reading *readings = frame->readings.items;
    size_t count = frame->readings.count, qubit_words = words_for(frame->qubits);
    uint64_t *wanted = allocate_zeroed(worker, qubit_words + spread->readings.words, sizeof *wanted);
    if (!wanted) return;
    for (size_t i = 0; i < count; i++)
        set_bit(wanted, readings[i].qubit, true);
    Tally rows = tally_like(&spread->readings);
    state_sample(worker, core, wanted, shots, spread_stream(spread), &rows);
    uint64_t *planes = wanted + qubit_words;
    set_bit(planes, 0, true);
    for (size_t row = 0; row < rows.count && !failed(worker); row++) {
        for (size_t i = 0; i < count; i++)
            set_bit(planes, 1 + i, get_bit(tally_row(&rows, row) + 1, readings[i].qubit));
        tally_append(worker, &spread->readings, planes, *tally_row(&rows, row));
    }
    tally_release(&rows);
    memory_release(wanted);
}

bool frame_read_out(Worker *worker, const Frame *frame, const State *core, Parity *bits, size_t count,
                    uint64_t shots, Spread *spread) {
    spread->words = words_for(count);
    IndexList rows = {0};
    Frame last = {0};
    State last_core = {0};
    list_rows(worker, frame, bits, count, &rows);
    if (!failed(worker) && frame_copy(worker, frame, &rows, &last) && state_fork(worker, core, &last_core))
        measure_rows(worker, &last, rows.items);
    uint32_t *places = allocate_zeroed(worker, symbol_count(&last.symbols), sizeof *places);
    if (update_core(worker, &last, &last_core)) place_symbols(worker, &last, places, spread);
    if (!failed(worker)) draw_readings(worker, &last, &last_core, shots, spread);
    for (size_t i = 0; i < count && !failed(worker); i++)
        if (is_deferred(bits[i])) bits[i] = rows.items[bits[i] - DEFERRED];
    if (!failed(worker)) spread_compile(worker, spread, &last.symbols, places, bits, count);
    memory_release(places);
    state_release(worker, &last_core);
    frame_release(&last);
    LIST_RELEASE(rows);
    return !failed(worker);
}
