#include "frame/spread.h"

#include <string.h>

#include "branches/portion.h"
#include "platform/parallel.h"
#include "state/misread.h"

enum {
    BATCH = PAGE_BRANCHES,
    TALLY_BATCHES = 16,
    /* With this many shots to an outcome, dealing them out is cheaper than drawing each. */
    DEALT_SHOTS = 16,
};

/* The first 64 planes take a word of the outcomes, and the symbols' planes follow. */
static uint32_t symbol_plane(size_t symbol) {
    return (uint32_t)((64 + symbol) * sizeof(Plane));
}

static void add_symbol_to_bit(Worker *worker, Spread *spread, uint32_t place, size_t bit) {
    if (place >= ERROR_COLUMN)
        set_bit(spread->errors.columns + (place - ERROR_COLUMN) * spread->words, bit, true);
    else
        LIST_PUSH(worker, spread->ops,
                  (PlaneOp){(uint32_t)(bit % 64 * sizeof(Plane)), symbol_plane(place), symbol_plane(0)});
}

bool spread_compile(Worker *worker, Spread *spread, Symbols *symbols, const uint32_t *places,
                    const Parity *bits, size_t count) {
    if (spread->readings.words >= UINT32_MAX / sizeof(Plane) / 64 - 1) return fail(worker, SQ_OUT_OF_MEMORY);
    for (size_t bit = 0; bit < 64 * spread->words && !failed(worker); bit++) {
        sum_start(symbols, bit < count ? bits[bit] : 0);
        for (size_t w = 0, last = sum_reduce(symbols) / 64; w <= last; w++)
            for (uint64_t rest = symbols->sum.items[w]; rest; rest &= rest - 1)
                add_symbol_to_bit(worker, spread, places[64 * w + lowest_bit(rest)], bit);
        if (bit % 64 == 63) LIST_PUSH(worker, spread->word_ends, spread->ops.count);
    }
    charge(worker, SQ_COST_ROW * (double)(count * symbols->sum.count + spread->ops.count));
    spread->batch_cost = SQ_COST_SPREAD_WORD * BATCH * (double)(spread->words + spread->readings.words) +
                         SQ_COST_SLICED_GATE * BATCH * (double)spread->ops.count +
                         errors_cost(&spread->errors, BATCH, spread->words);
    return !failed(worker) && urn_fill(worker, &spread->urn, &spread->readings);
}

/* Room for a batch of sets of symbols, for the caller to fill in. */
static uint64_t *batch_symbols(Worker *worker, const Spread *spread) {
    return scratch(worker, SCRATCH_BUCKET_KEYS, BATCH * spread->readings.words * sizeof(uint64_t), 0);
}

/* Their outcomes, which last until the next batch; NULL on failure. */
static uint64_t *batch_outcomes(Worker *worker, const Spread *spread, uint64_t *symbols, size_t count) {
    const SparseKernels *kernels = sparse_kernels(worker);
    Branches given = {symbols, NULL, count, spread->readings.words};
    Branches found = {scratch(worker, SCRATCH_VIEW_KEYS, BATCH * spread->words * sizeof(uint64_t), 0), NULL,
                      count, spread->words};
    Plane *planes = scratch(worker, SCRATCH_PLANES, 64 * (1 + given.words) * sizeof(Plane), 0);
    if (!found.keys || !planes) return NULL;
    for (size_t w = 0; w < given.words; w++)
        kernels->slice(&given, w, planes + 64 * (1 + w));
    for (size_t w = 0, done = 0; w < found.words; done = spread->word_ends.items[w++]) {
        memset(planes, 0, 64 * sizeof(Plane));
        if (done < spread->word_ends.items[w])
            kernels->run_ops(planes, spread->ops.items + done, spread->word_ends.items[w] - done);
        kernels->unslice(&found, w, planes);
    }
    return found.keys;
}

typedef struct {
    const Spread *spread;
    const uint64_t **readings; /* for each shot */
    uint64_t seed;
    size_t shots, bytes;
    uint8_t *outcomes;
} Drawing;

static void draw_batch(Worker *worker, void *context, size_t batch) {
    const Drawing *drawing = context;
    const Spread *spread = drawing->spread;
    size_t first = batch * BATCH, count = smaller(BATCH, drawing->shots - first),
           words = spread->readings.words;
    Random random = random_fork(&(Random){drawing->seed + batch});
    uint64_t *symbols = batch_symbols(worker, spread);
    if (!symbols) return;
    for (size_t shot = 0; shot < count; shot++)
        for (size_t w = 0; w < words; w++)
            symbols[shot * words + w] =
                drawing->readings[first + shot][w] | (random_word(&random) & spread->coins[w]);
    uint64_t *outcomes = batch_outcomes(worker, spread, symbols, count);
    if (outcomes) add_errors(&spread->errors, outcomes, count, spread->words, &random);
    for (size_t shot = 0; outcomes && shot < count; shot++)
        memcpy(drawing->outcomes + (first + shot) * drawing->bytes, outcomes + shot * spread->words,
               drawing->bytes);
}

bool spread_draw(Worker *worker, Spread *spread, size_t shots, size_t bytes, uint8_t *outcomes) {
    Drawing drawing = {spread,
                       allocate(worker, shots, sizeof *drawing.readings),
                       random_word(&spread->random),
                       shots,
                       bytes,
                       outcomes};
    if (!drawing.readings) return false;
    for (size_t shot = 0; shot < shots; shot++)
        drawing.readings[shot] = urn_draw(&spread->urn, &spread->random);
    size_t batches = divide_up(shots, BATCH);
    parallel_for(worker, batches, batches * (size_t)spread->batch_cost, draw_batch, &drawing);
    memory_release(drawing.readings);
    return !failed(worker);
}

static void tally_draws(Worker *worker, Spread *spread, uint64_t shots, Tally *tally) {
    size_t most = smaller(shots, TALLY_BATCHES * BATCH), bytes = spread->words * sizeof(uint64_t);
    if (!spend(worker, spread->batch_cost * (double)divide_up(shots, BATCH) + SQ_COST_DRAW * (double)shots))
        return;
    uint64_t *outcomes = allocate(worker, most, bytes);
    for (size_t count; shots && keep_going(worker); shots -= count) {
        count = smaller(shots, most);
        spread_draw(worker, spread, count, bytes, (uint8_t *)outcomes);
        for (size_t shot = 0; shot < count && !failed(worker); shot++)
            tally_add(worker, tally, outcomes + shot * spread->words, 1);
    }
    memory_release(outcomes);
}

/* Independent changes to an outcome, in echelon form, of which the coins make any sum equally likely. */
typedef struct {
    LIST(uint64_t) words;
    size_t leads[64]; /* the first bit of each */
    size_t count;
} Span;

static void extend_span(Worker *worker, Span *span, uint64_t *change, size_t words) {
    for (size_t i = 0; i < span->count; i++)
        if (get_bit(change, span->leads[i])) add_words(change, span->words.items + i * words, words);
    size_t w = 0;
    while (w < words && !change[w])
        w++;
    if (w == words || !LIST_RESERVE(worker, span->words, span->words.count + words)) return;
    copy_words(span->words.items + span->words.count, change, words);
    span->words.count += words;
    span->leads[span->count++] = 64 * w + lowest_bit(change[w]);
}

/* False if it has more than `most` changes. A coin's change is from the outcome with no coin. */
static bool find_span(Worker *worker, const Spread *spread, size_t most, Span *span) {
    size_t words = spread->readings.words;
    for (size_t coin = 0; coin < 64 * words && span->count <= most && keep_going(worker);) {
        uint64_t *symbols = batch_symbols(worker, spread);
        if (!symbols) break;
        memset(symbols, 0, BATCH * words * sizeof *symbols);
        size_t count = 1; /* the first has no coin */
        for (; coin < 64 * words && count < BATCH; coin++)
            if (get_bit(spread->coins, coin)) set_bit(symbols + count++ * words, coin, true);
        for (size_t i = 0; i < count; i++)
            set_bit(symbols + i * words, 0, true);
        charge(worker, spread->batch_cost);
        uint64_t *outcomes = batch_outcomes(worker, spread, symbols, count);
        for (size_t i = 1; outcomes && i < count && span->count <= most; i++) {
            add_words(outcomes + i * spread->words, outcomes, spread->words);
            extend_span(worker, span, outcomes + i * spread->words, spread->words);
        }
    }
    return span->count <= most && !failed(worker);
}

static void tally_readings(Worker *worker, const Spread *spread, Tally *tally) {
    const Tally *readings = &spread->readings;
    for (size_t first = 0; first < readings->count && spend(worker, spread->batch_cost); first += BATCH) {
        size_t count = smaller(BATCH, readings->count - first);
        uint64_t *symbols = batch_symbols(worker, spread);
        if (!symbols) return;
        for (size_t i = 0; i < count; i++)
            copy_words(symbols + i * readings->words, tally_row(readings, first + i) + 1, readings->words);
        const uint64_t *outcomes = batch_outcomes(worker, spread, symbols, count);
        for (size_t i = 0; i < count && !failed(worker); i++)
            tally_add(worker, tally, outcomes + i * spread->words, *tally_row(readings, first + i));
    }
}

/* Each shot takes the change or not. */
static void deal_change(Worker *worker, Tally *tally, const uint64_t *change, Random *random) {
    Tally dealt = tally_like(tally);
    if (!spend(worker, 2 * SQ_COST_DRAW * (double)tally->count)) return;
    for (size_t i = 0; i < tally->count && (i % BATCH ? !failed(worker) : keep_going(worker)); i++) {
        uint64_t *row = tally_row(tally, i), changed = portion_of(random, *row, 0.5);
        if (changed < *row) tally_add(worker, &dealt, row + 1, *row - changed);
        add_words(row + 1, change, tally->words);
        if (changed) tally_add(worker, &dealt, row + 1, changed);
    }
    tally_release(tally);
    *tally = dealt;
}

static void portion_source(Worker *worker, Tally *tally, const Errors *errors, const Source *source) {
    Tally dealt = tally_like(tally);
    size_t words = tally->words;
    uint64_t *change = allocate(worker, 2 * words, sizeof *change);
    for (size_t error = 0; error < source_outcomes(source) && keep_going(worker); error++) {
        uint64_t *outcome = change + words;
        memset(change, 0, words * sizeof *change);
        add_error(errors, source, error, change, words);
        spend(worker, SQ_COST_DRAW * (double)tally->count);
        for (size_t i = 0; i < tally->count && !failed(worker); i++) {
            uint64_t share = portion_of(NULL, *tally_row(tally, i), outcome_chance(source, error));
            copy_words(outcome, tally_row(tally, i) + 1, words);
            add_words(outcome, change, words);
            if (share) tally_add(worker, &dealt, outcome, share);
        }
    }
    memory_release(change);
    tally_release(tally);
    *tally = dealt;
}

static void deal_span(Worker *worker, Spread *spread, const Span *span, Tally *tally) {
    const Errors *errors = &spread->errors; /* only an exact spread comes here with any */
    tally_readings(worker, spread, tally);
    for (size_t i = 0; i < span->count && !failed(worker); i++)
        deal_change(worker, tally, span->words.items + i * spread->words, spread_stream(spread));
    for (size_t i = 0; i < errors->sources.count && !failed(worker); i++)
        portion_source(worker, tally, errors, &errors->sources.items[i]);
    if (errors->misreads.count && !failed(worker)) misread_tally(worker, tally, &errors->misreads, NULL);
}

bool spread_tally(Worker *worker, Spread *spread, uint64_t shots, Tally *tally) {
    Span span = {0};
    tally->words = spread->words;
    if (spread->is_exact) {
        if (find_span(worker, spread, highest_bit(tally->most), &span))
            deal_span(worker, spread, &span, tally);
        else
            fail(worker, SQ_UNSUITED);
    } else if (shots >= BATCH && !has_errors(&spread->errors) &&
               find_span(worker, spread, highest_bit(shots / DEALT_SHOTS), &span)) {
        deal_span(worker, spread, &span, tally);
    } else if (!failed(worker)) {
        tally_draws(worker, spread, shots, tally);
    }
    LIST_RELEASE(span.words);
    return !failed(worker);
}

void spread_release(Spread *spread) {
    tally_release(&spread->readings);
    memory_release(spread->coins);
    LIST_RELEASE(spread->ops);
    LIST_RELEASE(spread->word_ends);
    urn_release(&spread->urn);
    errors_release(&spread->errors);
    *spread = (Spread){0};
}
