/* The engine's whole public interface.
 *
 * Calls return a status and never abort. There is no global state: different simulations may be used from
 * different threads at once. Bit i of a key or an outcome is bit i % 64 of its word i / 64. */
#pragma once

/* Each part needs only those before it. */
#include "sparqsim/basics.h"
#include "sparqsim/stream.h"
#include "sparqsim/options.h"
#include "sparqsim/simulation.h"
#include "sparqsim/queries.h"
#include "sparqsim/report.h"
#include "sparqsim/registers.h"
