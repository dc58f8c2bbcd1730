#include "registers/registers.h"

bool literals_valid(const uint32_t *literals, size_t count, size_t qubits) {
    for (size_t i = 0; i < count; i++)
        if (literal_index(literals[i]) >= qubits) return false;
    return true;
}

bool fields_valid(const sq_field *fields, size_t count, size_t qubits) {
    for (const sq_field *field = fields; field < fields + count; field++)
        if (!field->width || field->width > 64 || (size_t)field->start + field->width > qubits) return false;
    return true;
}

static bool shape_valid(const sq_operation *operation, size_t following, size_t columns) {
    size_t count = operation->operand_count;
    switch (operation->action) {
    case SQ_DO_GATE:
        return count <= SQ_MAX_GATE_QUBITS && operation->data;
    case SQ_DO_VARY:
        return count <= 1 && operation->data && operation->argument < columns;
    case SQ_DO_ACCUMULATE:
        return count == 1 && columns >= 2;
    case SQ_DO_PHASE:
        return count == 1;
    case SQ_DO_ROTATE:
    case SQ_DO_SWAP:
        return count == 2;
    case SQ_DO_WHERE:
    case SQ_DO_REPEAT:
    case SQ_DO_CHECK:
        return operation->length <= following;
    case SQ_DO_LOAD:
    case SQ_DO_CALL:
        return count >= 1 && operation->data;
    default:
        return operation->action < SQ_ACTION_COUNT && count >= 2 && count <= 4;
    }
}

static bool may_be_constant(sq_action action, size_t operand) {
    return action == SQ_DO_DIVIDE || (action >= SQ_DO_ADD && action != SQ_DO_SWAP && operand > 0);
}

bool operations_valid(const sq_operation *operations, size_t count, size_t qubits, size_t columns) {
    for (size_t at = 0; at < count; at++) {
        const sq_operation *operation = &operations[at];
        if (!shape_valid(operation, count - at - 1, columns) ||
            !literals_valid(operation->literals, operation->literal_count, qubits))
            return false;
        for (size_t i = 0; i < operation->operand_count; i++) {
            const sq_operand *operand = &operation->operands[i];
            bool constant = !operand->field.width && may_be_constant(operation->action, i);
            if (!constant && !fields_valid(&operand->field, 1, qubits)) return false;
            if (operand->shift < -127 || operand->shift > 127) return false;
        }
    }
    return true;
}
