"""The only place where a certificate is accepted or rejected: on a comparison that is true."""

from flint import arb, fmpq

from checker.core.errors import RejectedError

Real = arb | fmpq | int


def is_less(left: Real, right: Real) -> bool:
    """True if left < right is proved. False means false or undecided."""
    if not isinstance(left, arb) and not isinstance(right, arb):
        return fmpq(left) < fmpq(right)
    a, b = arb(left), arb(right)
    return a.is_finite() and b.is_finite() and a < b


def is_at_most(left: Real, right: Real) -> bool:
    """True if left ≤ right is proved. False means false or undecided."""
    if not isinstance(left, arb) and not isinstance(right, arb):
        return fmpq(left) <= fmpq(right)
    a, b = arb(left), arb(right)
    return a.is_finite() and b.is_finite() and a <= b


def require(holds: bool, name: str, statement: str) -> None:
    """Demand a fact that exact arithmetic has decided."""
    if not holds:
        raise RejectedError(name, f"{name}: not proved: {statement}")


def require_less(left: Real, right: Real, name: str) -> None:
    if not is_less(left, right):
        raise RejectedError(name, f"{name}: not proved: {_shown(left)} < {_shown(right)}")


def require_at_most(left: Real, right: Real, name: str) -> None:
    if not is_at_most(left, right):
        raise RejectedError(name, f"{name}: not proved: {_shown(left)} <= {_shown(right)}")


def _shown(side: Real) -> str:
    return str(side) if isinstance(side, int) else arb(side).str(15)
