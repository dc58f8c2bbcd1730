/* Integer arithmetic on fields. Fixed point is the same arithmetic, with shifts on the operands. */
#include "oracles/oracles.h"
#include "oracles/pass.h"
#include "oracles/wide.h"

SPECIALISED Wide input(const uint64_t *key, size_t words, sq_operand operand) {
    uint64_t bits = operand.field.width ? field_get(key, words, operand.field) : operand.constant;
    unsigned spare = (64 - operand.field.width) % 64;
    Wide value = operand.is_signed ? (Wide)((int64_t)(bits << spare) >> spare) : (Wide)bits;
    return operand.shift ? wide_shift(value, operand.shift) : value;
}

SPECIALISED void output(uint64_t *key, size_t words, sq_operand operand, Wide value) {
    if (operand.shift) value = wide_shift(value, operand.shift);
    if (operand.field.width) field_xor(key, words, operand.field, (uint64_t)value);
}

static inline uint64_t roll(uint64_t value, uint32_t width, Wide places) {
    uint64_t left = residue(places, width);
    return left ? value << left | value >> (width - left) : value;
}

/* The new value of a target that changes in place. */
SPECIALISED uint64_t updated(sq_action action, uint64_t old, uint32_t width, Wide a, uint64_t modulus) {
    if (modulus && old >= modulus) return old;
    switch (action) {
    case SQ_DO_ADD:
        return residue(old + a, modulus);
    case SQ_DO_SUBTRACT:
        return residue(old - a, modulus);
    case SQ_DO_SCALE:
        return modular_product(old, (uint64_t)a, modulus);
    case SQ_DO_ROLL_LEFT:
        return roll(old, width, a);
    case SQ_DO_ROLL_RIGHT:
        return roll(old, width, -a);
    default:
        return old ^ (uint64_t)a;
    }
}

/* The value that is XORed into a target. */
SPECIALISED Wide result(sq_action action, Wide a, Wide b, uint64_t argument) {
    switch (action) {
    case SQ_DO_MULTIPLY:
        return argument ? modular_product(residue(a, argument), residue(b, argument), argument)
                        : wide_product(a, b);
    case SQ_DO_POWER:
        return modular_power(residue(a, argument), (uint64_t)b, argument);
    case SQ_DO_SQRT:
        return wide_root(a);
    case SQ_DO_COMPARE:
        return argument >> ((a >= b) + (a > b)) & 1;
    case SQ_DO_AND:
        return a & b;
    case SQ_DO_OR:
        return a | b;
    case SQ_DO_SHIFT_LEFT:
        return wide_shift(a, b < 127 ? (int)b : 127);
    default:
        return wide_shift(a, b < 127 ? -(int)b : -127);
    }
}

SPECIALISED void compute(const Branches page, size_t words, const sq_operation *operation, sq_action action) {
    sq_operand operands[4] = {0};
    for (size_t i = 0; i < operation->operand_count; i++)
        operands[i] = operation->operands[i];
    const sq_field target = operands[0].field;
    const uint64_t argument = operation->argument;
    for (uint64_t *key = page.keys, *end = key + page.count * words; key < end; key += words) {
        if (action == SQ_DO_SWAP) {
            uint64_t difference = field_get(key, words, target) ^ field_get(key, words, operands[1].field);
            field_xor(key, words, target, difference);
            field_xor(key, words, operands[1].field, difference);
        } else if (action == SQ_DO_DIVIDE) {
            Wide a = input(key, words, operands[2]), b = input(key, words, operands[3]);
            Wide quotient = b ? wide_quotient(a, b) : 0;
            output(key, words, operands[0], quotient);
            output(key, words, operands[1], (Wide)((WideBits)a - (WideBits)wide_product(quotient, b)));
        } else if (action < SQ_DO_SWAP) {
            uint64_t old = field_get(key, words, target);
            Wide a = input(key, words, operands[1]);
            field_xor(key, words, target, old ^ updated(action, old, target.width, a, argument));
        } else {
            Wide a = input(key, words, operands[1]), b = input(key, words, operands[2]);
            output(key, words, operands[0], result(action, a, b, argument));
        }
    }
}

/* The cheap actions get loops of their own, in which the choice of action costs nothing. */
SPECIALISED void compute_with(const Branches *page, size_t words, const sq_operation *operation) {
    switch (operation->action) {
    case SQ_DO_ADD:
        compute(*page, words, operation, SQ_DO_ADD);
        break;
    case SQ_DO_SUBTRACT:
        compute(*page, words, operation, SQ_DO_SUBTRACT);
        break;
    case SQ_DO_XOR:
        compute(*page, words, operation, SQ_DO_XOR);
        break;
    case SQ_DO_SWAP:
        compute(*page, words, operation, SQ_DO_SWAP);
        break;
    default:
        compute(*page, words, operation, operation->action);
    }
}

static void compute_page(const Branches *page, const void *operation) {
    if (page->words == 1)
        compute_with(page, 1, operation);
    else
        compute_with(page, page->words, operation);
}

bool oracle_arithmetic(Worker *worker, Sparse *state, const sq_operation *operation) {
    return oracle_pass(worker, state, operation->action == SQ_DO_POWER ? 100 : 4, compute_page, operation);
}
