#include "steps/synthesis.h"

#include "costs.h"
#include "platform/bits.h"
#include "steps/bloch.h"

typedef struct {
    Emitter *emitter;
    const Step *mix;
    uint32_t *literals;
} Synthesis;

/* A gate on one target, where the targets in the set `controls` have the values that they have in `row`. */
static void emit_local(const Synthesis *synthesis, size_t target, size_t controls, size_t row, Local local) {
    const Step *mix = synthesis->mix;
    size_t count = 0;
    for (; count < mix->literal_count; count++)
        synthesis->literals[count] = step_literals(mix)[count];
    for (; controls; controls &= controls - 1)
        synthesis->literals[count++] =
            literal_of(mix->wires[lowest_bit(controls)], row & controls & -controls);
    emit_matrix(synthesis->emitter, mix->wires[target], local.m,
                (Controls){synthesis->literals, count, NO_LITERAL});
}

static size_t gray_code(size_t number) {
    return number ^ number >> 1;
}

/* Clears one entry of the column, by a rotation of two rows that differ in one target. */
static void clear_entry(const Synthesis *synthesis, Amplitude *rest, size_t column, size_t kept,
                        size_t cleared) {
    size_t size = step_rows(synthesis->mix);
    Amplitude top = rest[kept * size + column], bottom = rest[cleared * size + column];
    if (negligible(bottom)) return;
    double length = sqrt(weight(top) + weight(bottom));
    Local turn = local_dagger(local_from_column(top / length, bottom / length));
    for (size_t k = 0; k < size; k++) {
        Amplitude above = rest[kept * size + k], below = rest[cleared * size + k];
        rest[kept * size + k] = multiply(turn.m[0], above) + multiply(turn.m[1], below);
        rest[cleared * size + k] = multiply(turn.m[2], above) + multiply(turn.m[3], below);
    }
    if (kept > cleared) turn = local_after(LOCAL_X, local_after(turn, LOCAL_X));
    emit_local(synthesis, lowest_bit(kept ^ cleared), (size - 1) ^ kept ^ cleared, kept, turn);
}

/* The rotations that clear the inverse to a diagonal make the matrix, up to that diagonal. */
static void emit_rotations(const Synthesis *synthesis) {
    Worker *worker = synthesis->emitter->worker;
    size_t size = step_rows(synthesis->mix);
    Amplitude *rest = allocate(worker, size * size, sizeof *rest);
    if (!rest) return;
    for (size_t i = 0; i < size * size; i++)
        rest[i] = conjugate(synthesis->mix->matrix[i % size * size + i / size]);
    double column_cost = (double)size * (SQ_COST_LOWER + SQ_COST_SMALL_GATE * (double)size);
    for (size_t column = 0; column < size && spend(worker, column_cost) && keep_going(worker); column++)
        for (size_t i = size - 1; i > column; i--)
            clear_entry(synthesis, rest, gray_code(column), gray_code(i - 1), gray_code(i));
    for (size_t row = 0; row < size && !failed(worker); row += 2) {
        Amplitude *corner = rest + row * size + row;
        emit_local(synthesis, 0, size - 2, row, local_dagger(local_diagonal(corner[0], corner[size + 1])));
    }
    memory_release(rest);
}

/* Rotates a target once for each value of the targets above it that has any weight. Node n of the tree has
 * the length of the part of the state below it, and its halves are nodes 2n and 2n + 1. */
static void prepare_target(const Synthesis *synthesis, const Amplitude *tree, size_t target) {
    size_t nodes = step_rows(synthesis->mix) >> (target + 1), any = 0, all = SIZE_MAX;
    for (size_t above = 0; above < nodes; above++) {
        if (is_zero(tree[nodes + above])) continue;
        any |= above;
        all &= above;
    }
    for (size_t above = 0; above < nodes && !failed(synthesis->emitter->worker); above++) {
        size_t node = nodes + above;
        if (!is_zero(tree[node]))
            emit_local(synthesis, target, (any ^ all) << (target + 1), above << (target + 1),
                       local_from_column(tree[2 * node] / tree[node][0], tree[2 * node + 1] / tree[node][0]));
    }
}

static void emit_preparation(const Synthesis *synthesis) {
    Worker *worker = synthesis->emitter->worker;
    size_t size = step_rows(synthesis->mix);
    Amplitude *tree =
        spend(worker, SQ_COST_LOWER * (double)size) ? allocate(worker, 2 * size, sizeof *tree) : NULL;
    if (!tree) return;
    for (size_t node = 2 * size; --node;)
        tree[node] = node >= size ? synthesis->mix->matrix[node - size]
                                  : (Amplitude){sqrt(weight(tree[2 * node]) + weight(tree[2 * node + 1])), 0};
    for (size_t target = synthesis->mix->target_count; target-- && keep_going(worker);)
        prepare_target(synthesis, tree, target);
    memory_release(tree);
}

void emit_synthesised(Emitter *emitter, const Step *mix) {
    Synthesis synthesis = {emitter, mix, allocate(emitter->worker, step_width(mix), sizeof(uint32_t))};
    if (synthesis.literals) (mix->prepares ? emit_preparation : emit_rotations)(&synthesis);
    memory_release(synthesis.literals);
}
