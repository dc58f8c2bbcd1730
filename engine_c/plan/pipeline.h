/* The rewrites in their order, and where each applies. */
#pragma once

#include "rewrites/draft.h"

/* Those of the job's rewrites that its goal allows. */
uint32_t active_rewrites(const sq_job *job);
/* Whether any of them must see a whole block at once. */
bool needs_whole_block(uint32_t rewrites);
/* Whether they suit each other, and the way in which the state is held. */
bool rewrites_valid(const sq_job *job, sq_holding holding);

/* `in_body` says that the draft is one side of a conditional. */
void rewrite_draft(Draft *draft, bool in_body);
