/* Making factors, and the operations that may change a factor's form. The rest are in its form's table. */
#pragma once

#include "forms/form.h"

/* If so, qubits that are entangled are held as a chain. */
static inline bool holds_chains(const Worker *worker) {
    return worker->engine->options.holding == SQ_HOLD_CHAINS;
}

/* If not, one factor holds every qubit, each at the position of its own number, and keeps its form. */
static inline bool holds_product(const Worker *worker) {
    sq_holding holding = worker->engine->options.holding;
    return holding != SQ_HOLD_BRANCHES && holding != SQ_HOLD_VECTOR;
}

/* A factor with no qubits and one holder, or NULL. */
Factor *factor_create(Worker *worker);
/* Makes it so again, and keeps its small arrays for reuse. */
void factor_clear(Worker *worker, Factor *factor);
/* Of a factor with nothing waiting. NULL on failure. */
Factor *factor_copy(Worker *worker, const Factor *factor);
/* Gives up one hold. */
void factor_release(Worker *worker, Factor *factor);

/* Gives a new factor that many qubits at 0, in the one form that the options hold them in. */
bool factor_hold_all(Worker *worker, Factor *factor, uint32_t qubits);
/* As sq_load. */
bool factor_load(Worker *worker, Factor *factor, const Branches *branches, bool append);

/* Gives a position to a qubit that is in a basis state. VACANT on failure. */
uint32_t factor_add_qubit(Worker *worker, Factor *factor, uint32_t qubit, bool value);
/* As the form's `shed`. A factor that is left with few qubits becomes small. */
bool factor_shed(Worker *worker, Factor *factor, Place *places);
/* As the form's `weigh`, and checks the norm, as far as damping allows. */
bool factor_weigh(Worker *worker, Factor *factor, uint32_t position, double *weights);
/* As the form's `collapse`, where `other` is a new factor or NULL. */
bool factor_collapse(Worker *worker, Factor *factor, uint32_t position, bool outcome, const double *weights,
                     Factor *other);

/* Whether its form has a view of its branches, and giving it one that has. */
static inline bool factor_is_listed(const Factor *factor) {
    return factor->form->view;
}

bool factor_list(Worker *worker, Factor *factor);

/* The amplitude of a factor that has no qubits left. */
static inline Amplitude factor_phase(const Factor *factor) {
    return factor->small.amplitudes[0];
}
