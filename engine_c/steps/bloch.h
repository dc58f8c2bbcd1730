/* Unitaries on one qubit, and the axes of the Bloch sphere that they turn. */
#pragma once

#include "platform/amplitude.h"

/* Row by row. */
typedef struct {
    Amplitude m[4];
} Local;

/* A unit vector n, which stands for the operator n . (X, Y, Z). */
typedef struct {
    double x, y, z;
} Axis;

#define LOCAL_IDENTITY ((Local){{{1, 0}, {0, 0}, {0, 0}, {1, 0}}})
#define LOCAL_X ((Local){{{0, 0}, {1, 0}, {1, 0}, {0, 0}}})
#define LOCAL_HADAMARD ((Local){{{ROOT_HALF, 0}, {ROOT_HALF, 0}, {ROOT_HALF, 0}, {-ROOT_HALF, 0}}})
#define AXIS_X ((Axis){1, 0, 0})
#define AXIS_Z ((Axis){0, 0, 1})

/* `first` acts first. */
static inline Local local_after(Local second, Local first) {
    Local product;
    for (int i = 0; i < 4; i++)
        product.m[i] = multiply(second.m[i & 2], first.m[i & 1]) + multiply(second.m[i | 1], first.m[i | 2]);
    return product;
}

static inline Local local_dagger(Local u) {
    return (Local){{conjugate(u.m[0]), conjugate(u.m[2]), conjugate(u.m[1]), conjugate(u.m[3])}};
}

static inline Local local_diagonal(Amplitude at_0, Amplitude at_1) {
    return (Local){{at_0, AMPLITUDE_ZERO, AMPLITUDE_ZERO, at_1}};
}

static inline Local local_phase(bool value, Amplitude factor) {
    return value ? local_diagonal(AMPLITUDE_ONE, factor) : local_diagonal(factor, AMPLITUDE_ONE);
}

/* Its first column is that unit vector. */
static inline Local local_from_column(Amplitude top, Amplitude bottom) {
    return (Local){{top, -conjugate(bottom), bottom, conjugate(top)}};
}

/* cos a + i sin a (n . sigma), where `turn` is exp(i a). */
static inline Local local_rotation(Axis n, Amplitude turn) {
    return local_from_column((Amplitude){turn[0], turn[1] * n.z}, (Amplitude){-turn[1] * n.y, turn[1] * n.x});
}

/* Z if the vector is zero. */
static inline Axis axis_along(double x, double y, double z) {
    double length = sqrt(x * x + y * y + z * z);
    return length > 0 ? (Axis){x / length, y / length, z / length} : AXIS_Z;
}

static inline double axis_dot(Axis a, Axis b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* The sine of the angle between them. */
static inline double axis_skew(Axis a, Axis b) {
    Axis cross = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    return sqrt(axis_dot(cross, cross));
}

/* The axis that `u` takes to n. */
static inline Axis axis_before(Local u, Axis n) {
    Local pauli = {{{n.z, 0}, {n.x, -n.y}, {n.x, n.y}, {-n.z, 0}}};
    Local turned = local_after(local_dagger(u), local_after(pauli, u));
    return axis_along(turned.m[2][0], turned.m[2][1], turned.m[0][0]);
}

/* Takes Z to n. */
static inline Local local_basis(Axis n) {
    double scale = 1 / sqrt(2 + 2 * fabs(n.z));
    return n.z >= 0 ? local_from_column((Amplitude){1 + n.z, 0} * scale, (Amplitude){n.x, n.y} * scale)
                    : local_from_column((Amplitude){n.x, -n.y} * scale, (Amplitude){1 - n.z, 0} * scale);
}

/* Of a phase; the root with no negative real part. */
static inline Amplitude phase_root(Amplitude phase) {
    if (phase[0] >= 0) return unit(phase + AMPLITUDE_ONE);
    return unit((Amplitude){fabs(phase[1]), copysign(1 - phase[0], phase[1])});
}
