"""Linear combinations of a block's powers."""

import numpy as np
from numpy.typing import ArrayLike

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.block import Block
from sparqsim_cli.registers.blocks import Blocks
from sparqsim_cli.registers.core import Progress
from sparqsim_cli.registers.lifetimes import Lifetimes
from sparqsim_cli.registers.lower import Lowered
from sparqsim_cli.registers.operation import Operation, controlled, operands


class Powers(Blocks, Lifetimes):
    def sum_powers(self, block: Block, weights: ArrayLike, progress: Progress | None = None) -> float:
        """Applies the sum of weights[k] * block^k, and normalises. Returns the squared norm that the sum had.

        This is what a postselected circuit would leave, without the cost of its index register.
        """
        self._require_not_recording("sum powers")
        operations = self._operations_of(block)
        if block.parameters:
            raise RegisterError(
                f"the parameter `{block.parameters[0]}` has no value", remedy="record a run that gives it one"
            )
        terms = np.asarray(weights)
        if (
            terms.ndim != 1
            or terms.dtype.kind not in "iufc"
            or not np.isfinite(terms).all()
            or not terms.any()
        ):
            raise RegisterError("the weights must be a list of finite numbers that are not all 0")
        rows = np.column_stack([terms.real, terms.imag]).astype(float)
        # The running power is kept where this qubit is 0, and the sum where it is 1.
        with self.scratch(name="sum") as side:
            accumulate = Operation("accumulate", operands(side))
            term = Lowered((*controlled(operations, ((side, 0),)), accumulate), self._layout)
            self._execute(Lowered((accumulate,), self._layout), rows[:1])
            self._execute(term, rows[1:], progress)
            weight = self._machine.select(self._layout.literals([(side, 1)]) or [])
            if not weight:
                raise RegisterError(
                    "the terms cancel, so the sum cannot be normalised; the state is the last power"
                )
            self._flip(side, 1)
        return weight
