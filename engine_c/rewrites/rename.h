#pragma once

#include "rewrites/draft.h"

/* Ends a draft whose steps have left the state of qubits[i] in qubits[carriers[i]], with the cycles that
 * hand each back, unless the goal cannot tell. `carriers` is spoilt. */
void restore_layout(const Draft *draft, Emitter *emitter, const IndexList *qubits, uint32_t *carriers);

/* Lists the qubits that the steps use, in the order of their first use, and makes that each one's index. */
void number_qubits(Draft *draft, IndexList *qubits);
