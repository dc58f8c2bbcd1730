/* The light cone of a Pauli product: the gates that its expectation depends on. */
#pragma once

#include "platform/heap.h"
#include "steps/bloch.h"
#include "steps/step.h"

/* Both lists rise. Any gates may be added to a cone, and it stays right. */
typedef struct {
    IndexList gates, qubits;
} Cone;

typedef struct Reach Reach;

typedef struct {
    Steps gates;
    uint32_t *first_link; /* for each gate */
    uint32_t *links;      /* for each qubit of each gate, the gate before on that qubit */
    uint32_t *last_gates; /* for each qubit */
    Reach *reaches;       /* likewise */
    Heap coming;
} Tracer;

/* Either way the tracer needs tracer_release. */
bool tracer_init(Worker *worker, Tracer *tracer, Steps gates, uint32_t qubits);
void tracer_release(Tracer *tracer);

/* Refills the cone. */
bool trace_cone(Worker *worker, Tracer *tracer, const uint32_t *qubits, const char *letters, size_t length,
                Cone *cone);
