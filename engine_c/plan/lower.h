/* Turns records into steps, one for one or nearly. */
#pragma once

#include "plan/block.h"
#include "rewrites/draft.h"

/* Adds the records from `at` up to `end`, or past it to finish a test, and returns where it stopped. The two
 * sides of a test are rewritten here, each by itself. Measurements in the set `deferred` are deferred. */
size_t lower_records(Draft *draft, const uint64_t *deferred, size_t at, size_t end);
