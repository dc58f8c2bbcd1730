/* Questions about the current path's state, before its final measurements. */
#pragma once

#include "sparqsim/simulation.h"

/* The state has as many branches as the product of these counts, which need room for one a qubit and one
 * more. A frame or a density matrix counts 0, as does a chain unless the goal is the state. This also checks
 * the norm, so it comes before the calls that read amplitudes or marginals. */
sq_status sq_branch_counts(sq_simulation *simulation, uint64_t *counts, size_t *count);
sq_status sq_marginals(sq_simulation *simulation, double *probabilities);
sq_status sq_amplitude(sq_simulation *simulation, const uint64_t *key, double *amplitude);
/* The next three need the state for a goal.
 * The `count` heaviest branches, heaviest first. `count` is lowered if there are fewer. */
sq_status sq_top(sq_simulation *simulation, size_t *count, uint64_t *keys, double *amplitudes);
/* These two are not for a distributed run.
 * Every branch, in no order. `count` is their number, and the amplitudes are aligned to 16 bytes. */
sq_status sq_branches(sq_simulation *simulation, size_t count, uint64_t *keys, double *amplitudes);
/* Fills in a vector of 2^qubits amplitudes, which is zeroed and aligned to 16 bytes. */
sq_status sq_vector(sq_simulation *simulation, double *amplitudes);

/* The exact distribution of some distinct qubits, with qubits[i] as bit i; or if they are NULL, of the
 * outcomes that sq_sample would draw. Each row has its share of SQ_EXACT_SHOTS, and lasts until the next
 * call. Fails with SQ_UNSUITED if there are more than `most`. Not for a distributed run. */
sq_status sq_distribution(sq_simulation *simulation, const uint32_t *qubits, size_t count, size_t most,
                          sq_tally *found);
/* Only for SQ_HOLD_DENSITY. Fills in the matrix of some distinct qubits, row by row, with the others traced
 * out. It is zeroed and aligned to 16 bytes. */
sq_status sq_density_matrix(sq_simulation *simulation, const uint32_t *qubits, size_t count, double *entries);

/* Pauli product p has letters[i], an X, Y or Z, on qubits[i], for i from starts[p] up to starts[p + 1]. Its
 * qubits are distinct. */
typedef struct {
    size_t count;
    const uint64_t *starts;
    const uint32_t *qubits;
    const char *letters;
} sq_products;

sq_status sq_expectations(sq_simulation *simulation, const sq_products *products, double *values);

/* ---- Light cones ---- */

/* A circuit of its own that gives some products the expectations that they have in the whole one. */
typedef struct {
    sq_block block;
    uint32_t qubits;
    sq_products products;    /* on its own qubits */
    const uint32_t *numbers; /* of those products, among all */
    double cost;             /* if it were held as one vector */
} sq_cone;

/* In place of running the block. There are no cones if a measurement or reset before its end could be random.
 * `cost` is theirs together. */
sq_status sq_find_cones(sq_simulation *simulation, const sq_block *block, const sq_products *products,
                        size_t *count, double *cost);
/* The cone lasts until the next call. */
sq_status sq_get_cone(sq_simulation *simulation, size_t number, sq_cone *cone);
