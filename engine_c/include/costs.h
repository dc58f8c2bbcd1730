/* Every cost that the chooser counts, in rough nanoseconds of one thread. Work is counted and never timed, so
 * a seed makes the same choice on any machine and any number of threads. Python reads this table too. */
#pragma once

/* Planning, for each step. */
static const double SQ_COST_LOWER = 30;
static const double SQ_COST_LIGHT_REWRITE = 20;
static const double SQ_COST_FUSE = 100;
static const double SQ_COST_ORDER = 100;
static const double SQ_COST_LIFT = 200;
static const double SQ_COST_GRAPH_VISIT = 5;

/* Once for each of these. */
static const double SQ_COST_ATTEMPT = 100000; /* setting a candidate up from Python */
static const double SQ_COST_RESUME = 50000;   /* a continuation */
static const double SQ_COST_STEP = 60;
static const double SQ_COST_PATH = 1000;
static const double SQ_COST_DRAW = 100;   /* a row of samples from one factor */
static const double SQ_COST_STRIKE = 500; /* noise that strikes some of a path's shots */

/* For each amplitude or branch. */
static const double SQ_COST_SMALL_GATE = 1;
static const double SQ_COST_DENSE_GATE = 0.125;
static const double SQ_COST_DENSE_PASS = 0.5;
static const double SQ_COST_SPARSE_PASS = 5; /* and as much again for each mix in it */
static const double SQ_COST_KEY_WORD = 1;    /* past the first, for each gate of a join */
static const double SQ_COST_WIDE_TERM = 0.5; /* for each column of a wide mix */
static const double SQ_COST_SLICED_GATE = 0.005;
static const double SQ_COST_COLLAPSE = 4;
static const double SQ_COST_QUERY = 1;
/* For each byte that a factor grows by. */
static const double SQ_COST_FRESH_BYTE = 0.5;

/* Cutting a chain's bond: once, for each entry of the matrix, and for each entry times its shorter side. */
static const double SQ_COST_CHAIN_CUT = 600;
static const double SQ_COST_CHAIN_ENTRY = 20;
static const double SQ_COST_CHAIN_PRODUCT = 1;

/* In a Clifford frame: multiplying two rows, once and for each word; looking at one bit of a row; and a word
 * of one shot's symbols or outcome. */
static const double SQ_COST_ROW = 5;
static const double SQ_COST_ROW_WORD = 0.25;
static const double SQ_COST_ROW_VISIT = 2;
static const double SQ_COST_SPREAD_WORD = 3;

/* A cheap step, as a share of a dear one, when judging how far a run has come. */
static const double SQ_COST_CHEAP_SHARE = 0.004;

/* What a run may cost before any rival is tried, and before its growth is projected. */
static const double SQ_COST_PATIENCE = 1e6;
static const double SQ_COST_OUTLOOK = 5e8;
/* What a fallback may cost before its trend is believed, and the forecast from which it is of no use. */
static const double SQ_COST_FALLBACK_PATIENCE = 5e8;
static const double SQ_COST_HORIZON = 1e14;
