"""What the planner is told: the goal, and the rewrites to make."""

from enum import IntEnum, IntFlag

from sparqsim_cli.engine.native import lib


class GoalKind(IntEnum):
    """Each allows the rewrites more than the one before."""

    STATE = lib.SQ_GOAL_STATE
    AMPLITUDES = lib.SQ_GOAL_AMPLITUDES
    PRODUCTS = lib.SQ_GOAL_PRODUCTS
    COUNTS = lib.SQ_GOAL_COUNTS


class Rewrites(IntFlag):
    """They run in this order, except for those that the goal rules out."""

    POSTPONE = 1 << lib.SQ_REWRITE_POSTPONE
    LIFT = 1 << lib.SQ_REWRITE_LIFT
    LINE_UP = 1 << lib.SQ_REWRITE_LINE_UP
    SPELL_FOR_FRAME = 1 << lib.SQ_REWRITE_SPELL_FOR_FRAME
    BUNDLE = 1 << lib.SQ_REWRITE_BUNDLE
    FUSE = 1 << lib.SQ_REWRITE_FUSE
    MEASURE_EARLY = 1 << lib.SQ_REWRITE_MEASURE_EARLY
    FINAL_FLIPS = 1 << lib.SQ_REWRITE_FINAL_FLIPS
    ORDER_BY_SIZE = 1 << lib.SQ_REWRITE_ORDER_BY_SIZE
    ORDER_BY_WIDTH = 1 << lib.SQ_REWRITE_ORDER_BY_WIDTH


USUAL_REWRITES = Rewrites.BUNDLE | Rewrites.FUSE | Rewrites.ORDER_BY_SIZE


def planning_cost(rewrites: Rewrites, records: int) -> float:
    return float(lib.sq_planning_cost(rewrites)) * records
