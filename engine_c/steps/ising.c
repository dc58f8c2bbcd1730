#include "steps/ising.h"

Pair pair_of_ising(const Ising *ising) {
    Local first = local_rotation(ising->axes[0], (Amplitude){0, 1}); /* i times the axis */
    Local second = local_rotation(ising->axes[1], (Amplitude){0, 1});
    Pair pair;
    for (int row = 0; row < 4; row++)
        for (int k = 0; k < 4; k++)
            pair.m[4 * row + k] =
                multiply(multiply(first.m[2 * (row & 1) + (k & 1)], second.m[(row & 2) + k / 2]),
                         (Amplitude){0, -ising->turn[1]}) +
                (Amplitude){row == k ? ising->turn[0] : 0, 0};
    return pair;
}

/* The target is a phase times exp(i b n . sigma). Half of that rotation is local, and half follows the
 * control's Z. */
Factored factor_controlled(bool value, Local target) {
    const Amplitude *m = target.m;
    Amplitude phase = phase_root(unit(multiply(m[0], m[3]) - multiply(m[1], m[2])));
    if (multiply(m[0] + m[3], conjugate(phase))[0] < 0) phase = -phase;
    Amplitude top = multiply(m[0], conjugate(phase)), bottom = multiply(m[2], conjugate(phase));
    Axis axis = axis_along(bottom[1], -bottom[0], top[1]);
    Amplitude half = phase_root((Amplitude){top[0], sqrt(weight(bottom) + top[1] * top[1])});
    return (Factored){{{AXIS_Z, axis}, value ? conjugate(half) : half},
                      {local_phase(value, phase), local_rotation(axis, half)}};
}

static Amplitude overlap(const Local *a, const Local *b) {
    Amplitude sum = AMPLITUDE_ZERO;
    for (int i = 0; i < 4; i++)
        sum += multiply(conjugate(a->m[i]), b->m[i]);
    return sum;
}

static Local *largest(Local *slices) {
    Local *best = slices;
    for (Local *slice = slices + 1; slice < slices + 4; slice++)
        if (overlap(slice, slice)[0] > overlap(best, best)[0]) best = slice;
    return best;
}

/* The X, Y and Z parts of a matrix, doubled. */
static void pauli_parts(Local u, Amplitude *parts) {
    parts[0] = u.m[1] + u.m[2];
    parts[1] = multiply(u.m[1] - u.m[2], (Amplitude){0, 1});
    parts[2] = u.m[0] - u.m[3];
}

/* The axis of the first qubit that the gate keeps, if it keeps any. Each 2x2 slice is then one unitary times
 * a sum of the identity and the axis, so the axis shows in a product of two slices. */
static Axis kept_axis(const Pair *pair) {
    Local slices[4];
    for (int i = 0; i < 16; i++)
        slices[(i >> 2 & 2) + (i >> 1 & 1)].m[(i >> 1 & 2) + (i & 1)] = pair->m[i];
    Local first = *largest(slices);
    for (Local *slice = slices; slice < slices + 4; slice++) {
        Amplitude share = overlap(&first, slice) / overlap(&first, &first)[0];
        for (int i = 0; i < 4; i++)
            slice->m[i] -= multiply(first.m[i], share);
    }
    Amplitude parts[6];
    pauli_parts(local_after(local_dagger(first), first), parts);
    pauli_parts(local_after(local_dagger(first), *largest(slices)), parts + 3);
    int best = 0;
    for (int i = 1; i < 6; i++)
        if (weight(parts[i]) > weight(parts[best])) best = i;
    const Amplitude *own = parts + best / 3 * 3, reference = conjugate(parts[best]);
    return axis_along(multiply(own[0], reference)[0], multiply(own[1], reference)[0],
                      multiply(own[2], reference)[0]);
}

/* One qubit's part of the first column, if that is a product. */
static Local column_basis(const Pair *pair, int largest_row, int bit) {
    Amplitude top = pair->m[4 * (largest_row & ~bit)], bottom = pair->m[4 * (largest_row | bit)];
    double scale = 1 / sqrt(weight(top) + weight(bottom));
    return local_from_column(top * scale, bottom * scale);
}

/* Between the right bases, the gate is diagonal. */
bool factor_pair(const Pair *pair, Factored *factored) {
    Pair reversed = pair_reversed(pair), diagonal = *pair;
    Ising *ising = &factored->ising;
    ising->axes[0] = kept_axis(pair);
    ising->axes[1] = kept_axis(&reversed);
    Local before[2] = {local_basis(ising->axes[0]), local_basis(ising->axes[1])};
    pair_apply_before(&diagonal, before);
    int row = 0;
    for (int i = 1; i < 4; i++)
        if (weight(diagonal.m[4 * i]) > weight(diagonal.m[4 * row])) row = i;
    Local after[2] = {column_basis(&diagonal, row, 1), column_basis(&diagonal, row, 2)};
    pair_apply_after(&diagonal, (Local[]){local_dagger(after[0]), local_dagger(after[1])});
    for (int i = 0; i < 16; i++)
        if (i % 5 && !(magnitude(diagonal.m[i]) <= LIFT_TOLERANCE)) return false;

    const Amplitude *d = diagonal.m;
    Amplitude turn =
        phase_root(phase_root(unit(multiply(multiply(d[0], d[15]), conjugate(multiply(d[5], d[10]))))));
    Amplitude at_00 = unit(multiply(d[0], conjugate(turn)));
    Local phases[2] = {local_diagonal(at_00, unit(multiply(d[5], turn))),
                       local_phase(true, unit(multiply(multiply(d[10], turn), conjugate(at_00))))};
    ising->turn = turn;
    for (int i = 0; i < 2; i++)
        factored->after[i] = local_after(after[i], local_after(phases[i], local_dagger(before[i])));
    return true;
}
