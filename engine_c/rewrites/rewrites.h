/* Each rewrite replaces a draft's steps by others that give its goal the same answer. */
#pragma once

#include "rewrites/draft.h"

typedef void Rewrite(Draft *draft);

/* In a block that continues, leaves to the next block every step that the bits read at its end do not depend
 * on. So the rewrites after it come to see all that a qubit is used for. */
Rewrite postpone_steps;

/* Renames the qubits so that those which gates tie together have numbers close together. A chain keeps its
 * sites in the order of their numbers. */
Rewrite line_up;

/* Leaves only the gates that a Clifford frame takes: Clifford gates on one qubit, flips with up to one
 * control, and phases. */
Rewrite spell_for_frame;

/* Makes one step of each long run of gates that have nothing to gain from fusing and ordering. */
Rewrite bundle_steps;
Rewrite unbundle_steps;

/* Replaces small blocks of gates by their product, where that leaves less interference to compute. */
Rewrite fuse_steps;

/* For counts. Drops the gates that no measurement can see, and measures each qubit after the last gate that
 * needs it in superposition. */
Rewrite measure_early;

/* For counts. Drops the final phases, and leaves the final flips to the sampled bits. Neither changes the
 * number of branches. */
Rewrite defer_final_flips;

/* Orders steps so that the state stays small, and gates of one kind come together. */
Rewrite order_by_size;

/* Orders steps that measure early so that few qubits are in superposition at once. */
Rewrite order_by_width;
