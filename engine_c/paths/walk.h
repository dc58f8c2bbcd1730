#pragma once

#include "paths/walker.h"

/* Runs the current path, which is live, to the end of its plan. At the program's end no Hadamard is left
 * pending. */
bool walk_path(Walker *walker);
