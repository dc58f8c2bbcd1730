/* Gates and measurements on a chain. */
#pragma once

#include "chain/chain.h"
#include "steps/step.h"

/* The steps are gates. */
bool chain_apply(Worker *worker, Chain *chain, Discards *discards, const Step *steps, size_t count);

/* Keeps the part in which a position has that value, normalised. */
bool chain_collapse(Worker *worker, Chain *chain, Discards *discards, uint32_t position, bool value);
double chain_collapse_cost(const Chain *chain, uint32_t position);
