/* Applying an operator to a stretch of sites, and cutting the bonds within it back to what they need. Sites
 * outside the stretch are neither read nor changed. */
#pragma once

#include "chain/chain.h"
#include "steps/pair.h"

/* A sum of `terms` products, each of one matrix for every site of the stretch. */
typedef struct {
    size_t terms;
    Local *locals; /* site by site */
    bool is_unitary;
} Operator;

typedef struct {
    Worker *worker;
    Site *sites;
    size_t count;
    double droppable_share; /* for each cut */
    Discards discards;      /* so far */
} Stretch;

/* The state is left normalised. */
void stretch_apply(Stretch *stretch, const Operator *operator);
/* The short way, for a stretch of two sites. */
void stretch_apply_pair(Stretch *stretch, const Pair *pair);

/* The weight of a value of one qubit, from the tensors alone. The stretch lies between bonds of 1. */
double stretch_weigh(const Stretch *stretch, uint32_t position, bool value);

double stretch_cost(const Site *sites, size_t count, size_t terms);
double stretch_pair_cost(const Site *sites);
