/* Shares Pauli products among a few light cones. */
#pragma once

#include "cones/trace.h"
#include "plan/plan.h"

typedef struct {
    Cone cone;
    IndexList products;
} Group;

typedef struct {
    Plan *plan; /* owns the gates' wires and matrices */
    StepList gates;
    /* The products, on the qubits as they are before any final renaming. */
    uint64_t *starts;
    uint32_t *qubits;
    char *letters;
    LIST(Group) groups;
} Cones;

/* As sq_find_cones. The cones start zeroed, and either way need cones_release. */
bool cones_find(Worker *worker, Cones *cones, const sq_job *job, const sq_block *block,
                const sq_products *products);
void cones_release(Cones *cones);

double group_cost(const Group *group);
