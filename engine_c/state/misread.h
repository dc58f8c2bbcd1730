#pragma once

#include "branches/tally.h"
#include "platform/random.h"
#include "steps/channel.h"

/* Gives a tally's shots their readout errors. */
bool misread_tally(Worker *worker, Tally *tally, const MisreadList *misreads, Random *random);
