"""Records that have been made before. They mean the same wherever they stand."""

from collections.abc import Hashable

_BUDGET = 1 << 24  # bytes
_ENTRY_COST = 200


class Cache(dict[Hashable, bytes]):
    _held = 0

    def keep(self, key: Hashable, records: bytearray, start: int) -> None:
        """Remembers the records from byte `start` on, unless they would crowd out the rest."""
        cost = len(records) - start + _ENTRY_COST
        if cost > _BUDGET // 4:
            return
        if self._held + cost > _BUDGET:
            self.clear()
            self._held = 0
        self._held += cost
        self[key] = bytes(records[start:])
