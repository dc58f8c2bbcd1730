#include "frame/noise.h"

void frame_add_channel(Worker *worker, Frame *frame, const Step *step) {
    const Channel *channel = step->channel;
    if (!channel->varying) return;
    LIST_PUSH(worker, frame->sources,
              (Source){channel, channel->hazard, (uint32_t)symbol_count(&frame->symbols)});
    for (uint64_t rest = channel->varying; rest && !failed(worker); rest &= rest - 1) {
        uint32_t qubit = step_qubit(step, lowest_bit(rest) / 2), symbol = frame_add_symbol(worker, frame);
        size_t row = (lowest_bit(rest) % 2 ? x_row : z_row)(frame, qubit);
        if (symbol) set_bit(row_symbols(&frame->tableau, row), symbol, true);
    }
}

Parity frame_misread(Worker *worker, Frame *frame, Parity bit, double chance) {
    if (chance == 0) return bit;
    uint32_t symbol = frame_add_symbol(worker, frame);
    if (!symbol || !LIST_PUSH(worker, frame->sources, (Source){NULL, hazard_of(chance), symbol})) return 0;
    sum_start(&frame->symbols, bit);
    set_bit(frame->symbols.sum.items, symbol, true);
    return sum_keep(worker, &frame->symbols);
}

/* Clears the source's symbols in the sum, and returns those that were set. */
static uint64_t take_symbols(Frame *frame, const Source *source) {
    uint64_t taken = 0;
    for (size_t i = 0; i < source_width(source); i++) {
        taken |= (uint64_t)get_bit(frame->symbols.sum.items, source->first_symbol + i) << i;
        set_bit(frame->symbols.sum.items, source->first_symbol + i, false);
    }
    return taken;
}

double average_over_noise(Frame *frame) {
    double mean = 1;
    for (size_t i = frame->settled_sources; i < frame->sources.count; i++) {
        const Source *source = &frame->sources.items[i];
        uint64_t symbols = take_symbols(frame, source);
        double odd = 0;
        for (size_t outcome = 1; symbols && outcome < source_outcomes(source); outcome++)
            if (count_bits(outcome_symbols(source, outcome) & symbols) % 2)
                odd += outcome_chance(source, outcome);
        mean *= 1 - 2 * odd;
    }
    return mean;
}

bool depends_on_noise(Frame *frame, Parity parity) {
    sum_start(&frame->symbols, parity);
    sum_reduce(&frame->symbols);
    for (size_t i = frame->settled_sources; i < frame->sources.count; i++)
        if (take_symbols(frame, &frame->sources.items[i])) return true;
    return false;
}

void settle_source(Frame *frame, size_t outcome) {
    const Source *source = &frame->sources.items[frame->settled_sources++];
    for (size_t i = 0; i < source_width(source); i++)
        bind_symbol(&frame->symbols, source->first_symbol + i, outcome_symbols(source, outcome) >> i & 1);
}
