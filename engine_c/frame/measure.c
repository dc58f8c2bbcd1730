#include "frame/measure.h"

#include "frame/core.h"

static bool toss(Frame *frame) {
    frame->tossed = true;
    return random_word(&frame->coins) >> 63;
}

/* A lone qubit is 0 and 1 with equal weights, and is entangled with nothing. */
void measure_core_qubit(Worker *worker, Frame *frame, uint32_t qubit) {
    bool is_coin = get_bit(frame->lone, qubit);
    set_bit(frame->lone, qubit, false);
    set_bit(frame->awake, qubit, false);
    if (is_coin && frame->one_shot) {
        if (toss(frame)) unflip_qubit(worker, &frame->tableau, qubit, 0);
        return;
    }
    uint32_t symbol = frame_add_symbol(worker, frame);
    if (!symbol) return;
    unflip_qubit(worker, &frame->tableau, qubit, symbol);
    if (!is_coin) LIST_PUSH(worker, frame->readings, (Reading){qubit, symbol});
}

Parity measure_row(Worker *worker, Frame *frame, size_t row, size_t partner) {
    if (!row_is_certain(frame, row))
        measure_core_qubit(worker, frame, isolate_row(worker, frame, row, partner, NO_CONTROLS));
    if (failed(worker)) return 0;
    charge(worker, row_cost(&frame->tableau));
    sum_row_sign(frame, row);
    return sum_keep(worker, &frame->symbols);
}

Parity unsettled_reading(Worker *worker, Frame *frame) {
    sum_start(&frame->symbols, 0);
    set_bit(frame->symbols.sum.items, frame->readings.items[frame->readings.count - 1].symbol, true);
    return sum_keep(worker, &frame->symbols);
}

void settle_reading(Worker *worker, Frame *frame, bool value) {
    Reading reading = frame->readings.items[--frame->readings.count];
    bind_symbol(&frame->symbols, reading.symbol, value);
    Emitter emitter = core_emitter(worker, frame);
    if (value) emit_flip(&emitter, reading.qubit, NO_CONTROLS);
}

uint32_t deciding_coin(Frame *frame, Parity parity) {
    sum_start(&frame->symbols, parity);
    return sum_reduce(&frame->symbols);
}

void decide_parity(Worker *worker, Frame *frame, Parity parity, bool value) {
    Symbols *symbols = &frame->symbols;
    uint32_t coin = deciding_coin(frame, parity);
    set_bit(symbols->sum.items, coin, false);
    sum_add(symbols, value);
    bind_symbol(symbols, coin, sum_keep(worker, symbols));
}

bool has_free_symbols(const Frame *frame) {
    const Symbols *symbols = &frame->symbols;
    return count_all_bits(symbols->bound.items, symbols->bound.count) + 1 < symbol_count(symbols);
}

void toss_coins(Frame *frame) {
    frame->one_shot = true;
    for (size_t symbol = 1; symbol < symbol_count(&frame->symbols); symbol++)
        if (is_free(&frame->symbols, symbol)) bind_symbol(&frame->symbols, symbol, toss(frame));
}
