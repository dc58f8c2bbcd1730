/* The public calls that set a state of registers up, measure it and read it. */
#include "registers/registers.h"

#include <stdlib.h>
#include <string.h>

#include "oracles/oracles.h"
#include "oracles/pass.h"
#include "sparse/split.h"

static size_t key_qubits(const sq_registers *registers) {
    return 64 * registers->state.words;
}

sq_status sq_registers_create(const sq_options *options, uint64_t seed, sq_registers **created) {
    sq_registers *registers = *created = calloc(1, sizeof *registers);
    if (!registers) return SQ_OUT_OF_MEMORY;
    registers->random = random_fork(&(Random){seed});
    registers->peak_branches = 1;
    if (engine_init(&registers->engine, options))
        sparse_init(&registers->engine.leader, &registers->state, 1);
    return registers->engine.status;
}

void sq_registers_destroy(sq_registers *registers) {
    if (!registers) return;
    sparse_release(&registers->engine.leader, &registers->state);
    LIST_RELEASE(registers->steps);
    engine_destroy(&registers->engine);
    free(registers);
}

sq_status sq_registers_assign(sq_registers *registers, const sq_registers *original) {
    if (registers == original) return SQ_INVALID;
    sparse_release(&registers->engine.leader, &registers->state);
    sparse_copy(&registers->engine.leader, &registers->state, &original->state);
    registers->peak_branches = original->peak_branches;
    memcpy(registers->totals, original->totals, sizeof registers->totals);
    return registers->engine.status;
}

sq_status sq_registers_resize(sq_registers *registers, size_t qubits) {
    if (qubits > SQ_MAX_QUBITS) return SQ_INVALID;
    if (words_for(qubits) == registers->state.words) return SQ_OK;
    sparse_resize(&registers->engine.leader, &registers->state, words_for(qubits));
    engine_trim(&registers->engine);
    return registers->engine.status;
}

sq_status sq_registers_select(sq_registers *registers, const uint32_t *literals, size_t count,
                              double *weight) {
    if (!literals_valid(literals, count, key_qubits(registers))) return SQ_INVALID;
    Worker *worker = &registers->engine.leader;
    Sparse taken;
    double weights[2] = {0, 0};
    if (sparse_split(worker, &registers->state, literals, count, &taken) && taken.count)
        sparse_weigh(worker, &taken, 0, weights);
    *weight = weights[0] + weights[1];
    if (*weight > 0) {
        sparse_release(worker, &registers->state);
        oracle_scale(worker, &taken, (Amplitude){1 / sqrt(*weight), 0});
    }
    sparse_merge(worker, &registers->state, &taken);
    return registers->engine.status;
}

sq_status sq_registers_read(sq_registers *registers, const sq_field *fields, size_t count, uint64_t *columns,
                            double *amplitudes) {
    if (!fields_valid(fields, count, key_qubits(registers))) return SQ_INVALID;
    const Sparse *state = &registers->state;
    for (size_t i = 0, done = 0; i < state->pages.count; i++) {
        const Branches *page = &state->pages.items[i]->branches;
        for (size_t field = 0; field < count; field++)
            column_read(page, fields[field], columns + field * state->count + done);
        memcpy(amplitudes + 2 * done, page->amplitudes, page->count * sizeof(Amplitude));
        done += page->count;
    }
    return SQ_OK;
}

typedef struct {
    const sq_field *fields;
    size_t field_count;
    size_t words;
    uint64_t *next;
} Rows;

static void write_row(void *context, const uint64_t *key, uint64_t shots) {
    Rows *rows = context;
    *rows->next++ = shots;
    for (size_t i = 0; i < rows->field_count; i++)
        *rows->next++ = field_get(key, rows->words, rows->fields[i]);
}

sq_status sq_registers_sample(sq_registers *registers, const sq_field *fields, size_t count, uint64_t shots,
                              uint64_t *rows, size_t *row_count) {
    if (!shots || !fields_valid(fields, count, key_qubits(registers))) return SQ_INVALID;
    Rows written = {fields, count, registers->state.words, rows};
    View view = sparse_view(&registers->state);
    Sampler sampler;
    if (sampler_init(&registers->engine.leader, &sampler, &view))
        sampler_draw(&sampler, shots, &registers->random, write_row, &written);
    sampler_release(&sampler);
    *row_count = (size_t)(written.next - rows) / (1 + count);
    return registers->engine.status;
}

sq_status sq_registers_amplitude(sq_registers *registers, const uint64_t *key, double *amplitude) {
    Amplitude found;
    View view = sparse_view(&registers->state);
    view_amplitude(&registers->engine.leader, &view, key, &found);
    memcpy(amplitude, &found, sizeof found);
    return registers->engine.status;
}

sq_registers_account sq_registers_report(const sq_registers *registers) {
    return (sq_registers_account){
        .spoilt = failed(&registers->engine.leader),
        .branches = registers->state.count,
        .peak_branches = registers->peak_branches,
        .rows = registers->rows,
        .operation = registers->operation,
        .totals = registers->totals,
    };
}
