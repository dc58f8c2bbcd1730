/* A factor is the joint state of some qubits. Each qubit has a position in it, which is a bit of its keys,
 * and the gates that reach a factor are written in positions. Its form is how it is stored: a table of
 * operations.
 *
 * After a failure a factor is fit only for factor_release. */
#pragma once

#include "branches/paulis.h"
#include "chain/chain.h"
#include "dense/dense.h"
#include "shares/share.h"
#include "small/small.h"

/* A position that no qubit has. It is 0 in every branch. */
#define VACANT UINT32_MAX
#define NO_FACTOR UINT32_MAX

/* Where a qubit is. */
typedef struct {
    uint32_t factor;
    uint32_t position;     /* without a factor, the qubit's value */
    bool hadamard_pending; /* a Hadamard is still to be applied to what is stored */
    uint8_t fan_in;        /* flips of this qubit that have made a control apply its pending Hadamard */
} Place;

typedef struct Form Form;

typedef struct {
    /* The states of paths that have split share the factors that neither has changed. */
    atomic_size_t holders;
    const Form *form;
    IndexList qubits; /* for each position */
    IndexList vacant; /* positions */
    StepList queue;   /* gates that wait to share passes */
    Arena queue_wires;
    size_t counted_size; /* as its state last counted it */
    Discards *discards;  /* those of the state that is changing it */

    /* The rest is for forms/ and factor/ alone. */
    Small small;
    uint32_t measured_qubit; /* has left `small` by a collapse, and is yet to be shed; or VACANT */
    bool measured_value;
    Sparse sparse;
    Share share;                  /* of `sparse`, in a distributed run */
    LIST(uint64_t) pending_flips; /* the positions of qubits that joined `sparse` as 1, and are stored as 0 */
    /* A long run of flips is cheaper on branches, and one is likely to be followed by another. */
    size_t mixes_until_dense_check;
    Dense dense;
    Chain chain;
} Factor;

/* Shots to draw, in groups that are each given their own outcomes. */
typedef struct {
    const uint32_t *wanted; /* positions, in the order of their qubits; the others' values are of no use */
    size_t wanted_count;
    uint64_t shots;                        /* in all the groups */
    Random *random;                        /* as for portion_deal */
    uint64_t (*next_group)(void *context); /* its shots, or 0 after the last */
    Sampled *sampled;
    void *context;
    bool repeats; /* set by the form: whether one group may be given the same wanted values twice */
} Draw;

struct Form {
    /* Whether a pass is costly, so that gates wait in the queue and needless passes are avoided. */
    bool is_large;
    size_t (*size)(const Factor *factor);  /* the amplitudes that it holds, on all ranks */
    size_t (*words)(const Factor *factor); /* of a key */
    View (*view)(const Factor *factor);    /* this and `top` are for a factor that has been listed */
    /* Into a new factor that has been given the same positions. */
    bool (*copy)(Worker *worker, Factor *copy, const Factor *factor);
    void (*release)(Worker *worker, Factor *factor);

    /* A new position, or one that was vacant, has just been given to a qubit in a basis state. */
    bool (*add_position)(Worker *worker, Factor *factor, uint32_t position, bool value);
    /* Lets go of qubits that are the same in every branch, and writes every change of place. */
    bool (*shed)(Worker *worker, Factor *factor, Place *places);

    /* Applies as many of the gates and resets as go well together, and returns how many: 0 only at a reset
     * whose qubit is not 0, or on failure. Any global phase is multiplied into `phase`. A queued step's
     * `operand` is its place in the meter's batch. A form that is not large is given no resets. */
    size_t (*apply)(Worker *worker, Factor *factor, const Step *steps, size_t count, Amplitude *phase);
    /* Multiplies every amplitude. A chain never needs it. */
    void (*scale)(Worker *worker, Factor *factor, double by);
    /* The weights of a position's two values. */
    bool (*weigh)(Worker *worker, Factor *factor, uint32_t position, double *weights);
    /* Keeps the part with that outcome, normalised. The other part goes to `other` unless that is NULL; it
     * is a new factor that has been given the same positions. */
    bool (*collapse)(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other);

    /* These only read. The first two check the norm. A form that is not listed counts 0 branches. */
    bool (*verify)(Worker *worker, const Factor *factor, size_t *branches);
    bool (*sample)(Worker *worker, const Factor *factor, Draw *draw);
    bool (*marginals)(Worker *worker, const Factor *factor, double *probabilities); /* for each position */
    bool (*amplitude)(Worker *worker, const Factor *factor, const uint64_t *key, Amplitude *amplitude);
    bool (*top)(Worker *worker, const Factor *factor, Branches *top); /* as view_top */
    /* Fills in each value, times the factor's weight, and may reorder the products. */
    bool (*expectations)(Worker *worker, Factor *factor, Pauli *products, size_t count);
};

static inline size_t factor_qubit_count(const Factor *factor) {
    return factor->qubits.count - factor->vacant.count;
}

static inline size_t factor_size(const Factor *factor) {
    return factor->form->size(factor);
}

static inline size_t factor_words(const Factor *factor) {
    return factor->form->words(factor);
}

static inline View factor_view(const Factor *factor) {
    return factor->form->view(factor);
}

/* Fails with SQ_FAULT unless a total weight is near 1. Nothing that is read from a factor may reach a result
 * without this check. */
static inline bool check_norm(Worker *worker, double total_weight) {
    double tolerance = worker->engine->options.single_precision ? SINGLE_NORM_TOLERANCE : NORM_TOLERANCE;
    return !failed(worker) && (fabs(total_weight - 1) < tolerance || fail(worker, SQ_FAULT));
}
