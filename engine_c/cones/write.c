#include "cones/write.h"

#include "steps/unitary.h"

/* Its place among the cone's qubits. */
static uint32_t renumber(const Cone *cone, uint32_t qubit) {
    size_t low = 0;
    for (size_t high = cone->qubits.count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(cone->qubits.items[middle] <= qubit ? &low : &high) = middle;
    }
    return (uint32_t)low;
}

/* A phase is written as a gate on its first qubit. */
static void write_gate(Worker *worker, ConeWriter *writer, const Cone *cone, const Step *gate) {
    bool is_whole = gate->target_count > 1;
    sq_kind kind = gate->prepares ? SQ_PREPARE : is_whole ? SQ_MATRIX : SQ_GATE;
    sq_record record = {kind, is_whole ? gate->target_count : renumber(cone, step_qubit(gate, 0)),
                        (uint32_t)(writer->matrices.count / 4), (uint32_t)writer->literals.count};
    LIST_PUSH(worker, writer->records, record);
    LIST_PUSH(worker, writer->literals, (uint32_t)step_width(gate) - !is_whole);
    for (size_t i = !is_whole; i < step_width(gate); i++)
        LIST_PUSH(worker, writer->literals,
                  literal_of(renumber(cone, step_qubit(gate, i)),
                             i < gate->target_count || literal_value(gate->wires[i])));
    Local local = is_whole ? LOCAL_IDENTITY : local_of(gate);
    for (size_t i = 0; i < (is_whole ? step_rows(gate) * step_columns(gate) : 4); i++)
        LIST_PUSH(worker, writer->matrices, is_whole ? gate->matrix[i] : local.m[i]);
}

bool write_cone(Worker *worker, ConeWriter *writer, const Cones *cones, const Group *group, sq_cone *cone) {
    writer->records.count = writer->literals.count = writer->matrices.count = 0;
    writer->starts.count = writer->qubits.count = writer->letters.count = 0;
    for (size_t i = 0; i < group->cone.gates.count; i++)
        write_gate(worker, writer, &group->cone, &cones->gates.items[group->cone.gates.items[i]]);
    LIST_PUSH(worker, writer->starts, 0);
    for (size_t p = 0; p < group->products.count; p++) {
        const uint64_t *range = &cones->starts[group->products.items[p]];
        for (size_t i = range[0]; i < range[1]; i++) {
            LIST_PUSH(worker, writer->qubits, renumber(&group->cone, cones->qubits[i]));
            LIST_PUSH(worker, writer->letters, cones->letters[i]);
        }
        LIST_PUSH(worker, writer->starts, writer->qubits.count);
    }
    *cone = (sq_cone){
        .block = {.records = writer->records.items,
                  .record_count = writer->records.count,
                  .literals = writer->literals.items,
                  .literal_count = writer->literals.count,
                  .matrices = (const double *)writer->matrices.items,
                  .matrix_count = writer->matrices.count / 4},
        .qubits = (uint32_t)group->cone.qubits.count,
        .products = {group->products.count, writer->starts.items, writer->qubits.items,
                     writer->letters.items},
        .numbers = group->products.items,
        .cost = group_cost(group),
    };
    return !failed(worker);
}

void cone_writer_release(ConeWriter *writer) {
    LIST_RELEASE(writer->records);
    LIST_RELEASE(writer->literals);
    LIST_RELEASE(writer->qubits);
    LIST_RELEASE(writer->matrices);
    LIST_RELEASE(writer->starts);
    LIST_RELEASE(writer->letters);
}
