/* A job's channels, each turned into steps when it is first met. */
#pragma once

#include "steps/channel.h"

typedef struct Channels {
    LIST(const Channel *) known; /* by number; some are NULL */
    Arena arena;
} Channels;

/* NULL on failure. */
const Channel *find_channel(Worker *worker, Channels *channels, const sq_block *block, uint32_t number);
void channels_release(Channels *channels);
