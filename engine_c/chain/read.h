/* Questions about a chain. Keys and Pauli products are in its positions. */
#pragma once

#include "branches/paulis.h"
#include "chain/chain.h"

/* Of the whole state. */
bool chain_weight(Worker *worker, const Chain *chain, double *total);
bool chain_amplitude(Worker *worker, const Chain *chain, const uint64_t *key, Amplitude *amplitude);
bool chain_expectation(Worker *worker, const Chain *chain, Pauli *product);

/* Draws the values of the first `sites` sites. Shots with a common prefix share its work. */
bool chain_sample(Worker *worker, const Chain *chain, size_t sites, uint64_t shots, Random *random,
                  Sampled *sampled, void *context);
/* Shares the shots exactly among the values of a set of positions, which is not empty. The other sites are
 * traced out, so the work does not grow with their values. */
bool chain_portion(Worker *worker, const Chain *chain, const uint64_t *wanted, uint64_t shots,
                   Sampled *sampled, void *context);
/* Appends its branches to a list of pages, but for those too light to be told from what it has dropped. */
bool chain_list(Worker *worker, const Chain *chain, Discards *discards, PageList *pages);

static inline size_t chain_words(const Chain *chain) {
    return words_for(chain->site_of.count);
}
