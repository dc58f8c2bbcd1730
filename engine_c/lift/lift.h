#pragma once

#include "rewrites/rewrites.h"

/* Undoes a transpiler's routing and local changes of basis; nodes.h says how. */
Rewrite lift_steps;
