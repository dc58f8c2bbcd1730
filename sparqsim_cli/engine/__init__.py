"""The C engine as Python objects. No other package touches cffi."""

from sparqsim_cli.engine.blocks import Survey, count_active_qubits, count_non_cliffords, count_records, survey
from sparqsim_cli.engine.keys import words_for
from sparqsim_cli.engine.meter import ATTEMPT_COST, FALLBACK_PATIENCE, HORIZON, PATIENCE, Meter, Usage
from sparqsim_cli.engine.planning import USUAL_REWRITES, GoalKind, Rewrites, planning_cost
from sparqsim_cli.engine.products import Products
from sparqsim_cli.engine.ranks import Ranks
from sparqsim_cli.engine.report import PassTotal, Report
from sparqsim_cli.engine.settings import LEVEL_VARIABLE, Settings, chosen_level, has_openmp, supported_levels
from sparqsim_cli.engine.simulation import EXACT_SHOTS, Simulation, Stop, TooManyOutcomesError
from sparqsim_cli.engine.status import BudgetError, UnsuitedError

__all__ = [
    "ATTEMPT_COST",
    "EXACT_SHOTS",
    "FALLBACK_PATIENCE",
    "HORIZON",
    "LEVEL_VARIABLE",
    "PATIENCE",
    "USUAL_REWRITES",
    "BudgetError",
    "GoalKind",
    "Meter",
    "PassTotal",
    "Products",
    "Ranks",
    "Report",
    "Rewrites",
    "Settings",
    "Simulation",
    "Stop",
    "Survey",
    "TooManyOutcomesError",
    "UnsuitedError",
    "Usage",
    "chosen_level",
    "count_active_qubits",
    "count_non_cliffords",
    "count_records",
    "has_openmp",
    "planning_cost",
    "supported_levels",
    "survey",
    "words_for",
]
