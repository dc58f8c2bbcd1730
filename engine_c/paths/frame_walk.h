#pragma once

#include "paths/walker.h"

/* As walk_path, for a state in a frame. */
bool walk_path_in_frame(Walker *walker);
