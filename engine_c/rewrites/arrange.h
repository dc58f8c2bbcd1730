/* Puts the vertices of a weighted graph in a line, so that heavy edges are short. */
#pragma once

#include "platform/list.h"

typedef struct {
    uint32_t ends[2];
    double weight;
} Edge;

typedef LIST(Edge) EdgeList;

/* `order` lists the vertices, and is changed only for one that is clearly better. Edges may repeat, and are
 * spoilt. */
void arrange(Worker *worker, EdgeList *edges, uint32_t *order, size_t count);
