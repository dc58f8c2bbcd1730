#pragma once

#include "paths/run.h"

/* Advances and samples every waiting path of a program that has one block. Where they are many and small,
 * each thread takes its own. */
bool finish_paths(Run *run);
