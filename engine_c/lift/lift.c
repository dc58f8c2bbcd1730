#include "lift/lift.h"

#include "lift/nodes.h"
#include "rewrites/rename.h"

void lift_steps(Draft *draft) {
    Lifting lifting = {.draft = draft};
    unroute(&lifting);
    StepList lifted = {0};
    Emitter emitter = draft_emitter(draft, &lifted);
    if (!failed(draft->worker)) emit_in_bases(&lifting, &emitter);
    if (!failed(draft->worker)) restore_layout(draft, &emitter, &lifting.qubits, lifting.carriers.items);
    replace_steps(draft, lifted);
    LIST_RELEASE(lifting.qubits);
    LIST_RELEASE(lifting.carriers);
    LIST_RELEASE(lifting.nodes);
    arena_release(&lifting.pairs);
}
