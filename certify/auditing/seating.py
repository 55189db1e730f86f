"""Share discs out among rows, so that as many rows as possible get an eigenvalue of their own."""

from collections.abc import Sequence

import numpy as np

from certify.results.boxes import Places


class Seating:
    """A bipartite matching, by augmenting paths. A disc seats as many rows as its multiplicity."""

    def __init__(self, multiplicities: Sequence[int]) -> None:
        self.rows_at: list[list[int]] = [[] for _ in multiplicities]
        self._room = np.array(multiplicities, int)
        self._choices: dict[int, Places] = {}
        # The discs from which a search found no way to a free one. They stay so, and are not searched again.
        self._is_closed = np.zeros(len(multiplicities), bool)

    def seat(self, row: int, choices: Places, favourite: int | None) -> bool:
        """Give the row one more seat, if need be by moving others. False if there is no way."""
        self._choices[row] = choices
        if favourite is not None and self._room[favourite] and favourite in choices:
            self._move(row, None, favourite)
            return True
        is_seen = self._is_closed.copy()
        reached_by: dict[int, tuple[int, int | None]] = {}  # a row that could move here, and its present seat
        movers: list[tuple[int, int | None]] = [(row, None)]
        for mover, present in movers:
            wanted = self._choices[mover]
            unseen = wanted[~is_seen[wanted]]
            free = unseen[self._room[unseen] > 0]
            if len(free):
                self._move(mover, present, int(free[0]))
                while present is not None:
                    vacated = present
                    follower, present = reached_by[vacated]
                    self._move(follower, present, vacated)
                return True
            is_seen[unseen] = True
            for place in unseen.tolist():
                reached_by[place] = mover, present
                movers.extend((other, place) for other in self.rows_at[place])
        self._is_closed = is_seen
        return False

    def seats(self) -> dict[int, int]:
        """A disc of each row that has one."""
        return {row: place for place, rows in reversed(list(enumerate(self.rows_at))) for row in rows}

    def _move(self, row: int, old: int | None, new: int) -> None:
        if old is not None:
            self.rows_at[old].remove(row)
            self._room[old] += 1
        self.rows_at[new].append(row)
        self._room[new] -= 1
