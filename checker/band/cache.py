"""A store for the families whose matrices are costly to compute."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

from flint import ctx

T = TypeVar("T")


class MatrixCache:
    def remembered(self, size: int, compute: Callable[[], T]) -> T:
        """Keep the last few matrices, by size and precision: most claims of a file share them."""
        key, known = (size, ctx.prec), self._matrices
        if key not in known:
            if len(known) > 2:
                known.clear()
            known[key] = compute()
        return cast(T, known[key])

    @cached_property
    def _matrices(self) -> dict[tuple[int, int], Any]:
        return {}
