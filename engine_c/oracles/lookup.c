/* Oracles whose values come from the caller: a QRAM's table, or a function. */
#include <string.h>

#include "oracles/oracles.h"
#include "oracles/pass.h"

SPECIALISED void load_with(const Branches page, size_t words, const sq_operation *load) {
    uint64_t addresses[PAGE_BRANCHES];
    memset(addresses, 0, page.count * sizeof *addresses);
    for (size_t part = load->operand_count - 1; part; part--) {
        sq_field field = load->operands[part].field;
        for (size_t i = 0; i < page.count; i++)
            addresses[i] = addresses[i] << field.width | field_get(page.keys + i * words, words, field);
    }
    const uint64_t *table = load->data;
    sq_field target = load->operands[0].field;
    for (size_t i = 0; i < page.count; i++)
        field_xor(page.keys + i * words, words, target, table[addresses[i]]);
}

static void load_page(const Branches *page, const void *load) {
    if (page->words == 1)
        load_with(*page, 1, load);
    else
        load_with(*page, page->words, load);
}

bool oracle_load(Worker *worker, Sparse *state, const sq_operation *operation) {
    return oracle_pass(worker, state, 2, load_page, operation);
}

static bool work_out(Worker *worker, const PageList *pages, const sq_operation *operation,
                     uint64_t *results) {
    sq_function *function = operation->data;
    for (size_t next = 0; next < pages->count; results += function->count) {
        function->count = 0;
        for (; next < pages->count && function->count + PAGE_BRANCHES <= SQ_CALL_BRANCHES; next++) {
            const Branches *page = &pages->items[next]->branches;
            for (size_t i = 1; i < operation->operand_count; i++)
                column_read(page, operation->operands[i].field,
                            function->columns + i * SQ_CALL_BRANCHES + function->count);
            function->count += page->count;
        }
        if (!keep_going(worker) || !function->call(function->context)) return false;
        memcpy(results, function->columns, function->count * sizeof *results);
    }
    return true;
}

/* All results are known before the first is written, so that a function that gives up changes nothing. */
bool oracle_call(Worker *worker, Sparse *state, const sq_operation *operation) {
    uint64_t *results = allocate(worker, state->count, sizeof *results);
    bool known = results && work_out(worker, &state->pages, operation, results);
    for (size_t i = 0, done = 0; known && i < state->pages.count; i++) {
        const Branches *page = &state->pages.items[i]->branches;
        column_xor(page, operation->operands[0].field, results + done);
        done += page->count;
    }
    memory_release(results);
    return known;
}
