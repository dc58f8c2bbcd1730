/* A factor is the joint state of some qubits. Each qubit has a position in it, which is a bit of its keys,
 * and the gates that reach a factor are written in positions. This is the one interface to its three forms.
 *
 * After a failure a factor is fit only for factor_release. */
#pragma once

#include "dense/dense.h"
#include "factor/small.h"
#include "shares/share.h"
#include "sparse/sparse.h"

typedef enum {
    FORM_SMALL,
    FORM_SPARSE,
    FORM_DENSE,
} Form;

/* A position that no qubit has. It is 0 in every branch. */
#define VACANT UINT32_MAX

typedef struct {
    atomic_size_t
        holders; /* the states of paths that have split share the factors that neither has changed */
    Form form;
    Small small;
    Sparse sparse;
    Share share; /* of `sparse`, in a distributed run */
    Dense dense;
    IndexList qubits;      /* for each position */
    IndexList vacant;      /* positions; a small factor has none */
    LIST(uint64_t) raised; /* the positions of qubits that joined as 1, and are still stored as 0 */
    StepList queue;        /* gates that wait to share passes */
    Arena queue_wires;
    /* Mixes and merges still to come before a vector is considered again. A long run is cheaper on branches,
     * and one is likely to be followed by another. */
    size_t reluctance;
    size_t tallied; /* its size as its state last counted it */
} Factor;

static inline bool is_automatic(const Worker *worker) {
    return worker->engine->options.method == SQ_METHOD_AUTO;
}

static inline size_t factor_qubit_count(const Factor *factor) {
    return factor->qubits.count - factor->vacant.count;
}

/* The amplitudes that it holds, on all ranks. */
static inline size_t factor_size(const Factor *factor) {
    return factor->form == FORM_SMALL    ? factor->small.non_zero
           : factor->form == FORM_SPARSE ? factor->sparse.count + factor->share.elsewhere
                                         : dense_size(&factor->dense);
}

/* A small factor with no qubits and one holder, or NULL. */
Factor *factor_create(Worker *worker);
/* Makes it so again, and keeps its small arrays for reuse. */
void factor_clear(Worker *worker, Factor *factor);
/* Of a factor with nothing waiting. NULL on failure. */
Factor *factor_copy(Worker *worker, const Factor *factor);
/* Gives up one hold. */
void factor_release(Worker *worker, Factor *factor);

View factor_view(const Factor *factor);
size_t factor_branch_count(Worker *worker, const Factor *factor);
/* Fails with SQ_FAULT unless a factor's total weight is near 1. Nothing that is read from a factor may reach
 * a result without this check. */
bool check_norm(Worker *worker, double total_weight);
/* The same, by a pass of its own, which also counts the branches. */
bool factor_verify(Worker *worker, const Factor *factor, size_t *branches);
bool factor_amplitude(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *amplitude);

/* Gives a position to a qubit that is in a basis state. Only a small factor grows by that. VACANT on failure.
 */
uint32_t factor_add_qubit(Worker *worker, Factor *factor, uint32_t qubit, bool value);
/* Takes in the qubits of another factor, which is the smaller. Neither has anything waiting. `positions` gets
 * the new position for each of the other's. */
bool factor_merge(Worker *worker, Factor *factor, const Factor *other, uint32_t *positions);

/* Applies gates and resets to a factor that is not small, changing its form as it goes. Returns how many: it
 * stops before a reset whose qubit is not 0, and on failure near the step that failed. Any global phase is
 * multiplied into `phase`. */
size_t factor_apply(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase);

bool factor_weigh(Worker *worker, const Factor *factor, uint32_t position, double *weights);
/* For a factor that is not small; as sparse_collapse. `other` is a new factor, or NULL. */
bool factor_collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other);

typedef void Freed(void *context, uint32_t qubit, bool value);

/* Lets the qubits go that are the same in every branch, and becomes small if few are left. The qubits of a
 * small factor may have new positions afterwards. */
bool factor_shed(Worker *worker, Factor *factor, Freed *freed, void *context);
