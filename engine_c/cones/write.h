/* Writes a group's cone as a circuit of its own. */
#pragma once

#include "cones/cones.h"

/* Holds the arrays of the latest cone. A zeroed one is ready. */
typedef struct {
    LIST(sq_record) records;
    IndexList literals, qubits;
    LIST(Amplitude) matrices;
    LIST(uint64_t) starts;
    LIST(char) letters;
} ConeWriter;

bool write_cone(Worker *worker, ConeWriter *writer, const Cones *cones, const Group *group, sq_cone *cone);
void cone_writer_release(ConeWriter *writer);
