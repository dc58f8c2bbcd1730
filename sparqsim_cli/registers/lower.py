"""Turns operations on registers into the engine's instructions on fields."""

from sparqsim_cli.engine.listing import Field, FieldOperand, Instruction, Listing
from sparqsim_cli.registers.checks import WORD_BITS
from sparqsim_cli.registers.layout import Layout
from sparqsim_cli.registers.operation import (
    Operand,
    Operation,
    Operations,
    parameter_names,
    query_count,
    registers_of,
)
from sparqsim_cli.registers.register import Register, is_signed


class Lowered:
    """Operations that are ready to run for as long as the layout keeps its version."""

    def __init__(self, operations: Operations, layout: Layout) -> None:
        self.parameters = parameter_names(operations)
        self.queries = query_count(operations)
        self.extent = layout.extent
        """The qubits that the keys need, with the scratch registers."""
        self.checked: dict[int, str] = {}
        """The scratch register that each `check` instruction is about."""
        self._layout = layout
        self._instructions: list[Instruction] = []
        self.version = layout.version
        self._lower(operations)
        layout.version = self.version  # every scratch register has been given back
        self.listing = Listing(self._instructions)

    def _lower(self, operations: Operations) -> None:
        for operation in operations:
            if operation.action == "borrow":
                self._borrow(*registers_of(operation.outputs), body=operation.body)
            elif (literals := self._layout.literals(operation.conditions)) is not None:
                self._append(operation, literals)

    def _borrow(self, scratch: Register, *, body: Operations) -> None:
        self._layout.place(scratch)
        try:
            self.extent = max(self.extent, self._layout.extent)
            self._lower(body)
            self.checked[len(self._instructions)] = scratch.name
            self._lower((Operation("check", conditions=((scratch, 0),)),))
        finally:
            self._layout.release(scratch)

    def _append(self, operation: Operation, literals: list[int]) -> None:
        fields = [self._operand(each) for each in operation.outputs + operation.inputs]
        instruction = Instruction(operation.action, fields, literals, operation.data, operation.argument)
        if angle := operation.parameter:
            column = self.parameters.index(angle.name)
            instruction = instruction._replace(argument=column, scale=angle._scale, offset=angle._offset)
        at = len(self._instructions)
        self._instructions.append(instruction)
        if operation.body:
            self._lower(operation.body)
            self._instructions[at] = instruction._replace(length=len(self._instructions) - at - 1)

    def _operand(self, operand: Operand) -> FieldOperand:
        source, shift = operand
        if isinstance(source, Register):
            return FieldOperand(self._layout.field(source), is_signed(source), shift)
        constant = source or 0
        return FieldOperand(Field(0, 0), constant < 0, shift, constant % (1 << WORD_BITS))
