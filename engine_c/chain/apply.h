/* Gates and measurements on a chain. */
#pragma once

#include "chain/chain.h"
#include "steps/step.h"

/* The steps are gates. */
bool chain_apply(Worker *worker, Chain *chain, Discards *discards, const Step *steps, size_t count);

/* Multiplies by a real factor where the literals hold, and normalises. A factor of 0 is a collapse. */
bool chain_damp(Worker *worker, Chain *chain, Discards *discards, const uint32_t *literals, size_t count,
                double factor);
double chain_collapse_cost(const Chain *chain, uint32_t position);

/* A site's overlaps may still give weight to a value whose branches a cut elsewhere has dropped, and there is
 * no collapsing to that. Weighs again, from the tensors, each value that is light enough to be such. */
bool chain_confirm_weights(Worker *worker, const Chain *chain, uint32_t position, double *weights);
