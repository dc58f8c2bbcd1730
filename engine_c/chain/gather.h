/* Gate fusion for a chain. A sweep costs the same whatever its operator does to each site, so gates are
 * gathered into as few operators as they allow. */
#pragma once

#include "chain/sweep.h"
#include "steps/step.h"

typedef enum {
    ACTION_LOCAL,
    ACTION_PAIR, /* any gates on two sites */
    ACTION_FAN,  /* gates that follow the value of one site, and gates on their targets */
    ACTION_WIDE, /* a gate with several controls */
} ActionKind;

/* What each of an operator's two terms does to a site. */
typedef struct {
    Local locals[2];
    uint32_t site;
    uint32_t next;
} Leg;

typedef struct {
    ActionKind kind;
    uint32_t first, last; /* sites */
    uint32_t layer;       /* actions of one layer span no site in common */
    uint32_t terms;       /* of its operator */
    union {
        Local local;
        Pair pair;
        struct {
            uint32_t control, first_leg, last_leg;
        };
    };
} Action;

typedef struct {
    LIST(Action) actions;
    LIST(Leg) legs;
} Gathering;

/* The steps are gates, in the chain's positions. */
bool gather_gates(Worker *worker, const Chain *chain, const Step *steps, size_t count, Gathering *gathering);
void gathering_release(Gathering *gathering);

/* For an action that is neither local nor on neighbours. Its locals are the caller's to release. */
Operator operator_of(Worker *worker, const Gathering *gathering, const Action *action);
