"""Pauli products, packed for the engine."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, Self

from sparqsim_cli.engine.native import ffi


class Products:
    """Each product has an X, Y or Z for some qubits. They are packed once, for any number of states."""

    def __init__(self, products: Sequence[Mapping[int, str]]) -> None:
        self.listed = products
        self._arrays = (
            ffi.new("uint64_t[]", list(itertools.accumulate(map(len, products), initial=0))),
            ffi.new("uint32_t[]", [qubit for product in products for qubit in product]),
            ffi.new("char[]", "".join("".join(product.values()) for product in products).encode()),
        )
        self.native = ffi.new("sq_products *", (len(products), *self._arrays))

    @classmethod
    def copy_of(cls, native: Any) -> Self:
        ranges = itertools.pairwise(native.starts[0 : native.count + 1])
        return cls([{native.qubits[i]: native.letters[i].decode() for i in range(*ends)} for ends in ranges])

    def __len__(self) -> int:
        return int(self.native.count)
