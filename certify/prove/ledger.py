"""A record of the claims that a run has made so far, so that they outlive a run that is stopped."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import attrs

from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.prove.checking import certificate_of
from certify.results.certificate import Certificate


@attrs.define
class Account:
    """The claims about one operator. Each part of the request has a place, in the order of the request."""

    operator: Problem
    places: dict[Hashable, Sequence[Json]] = attrs.Factory(dict)
    checked: Certificate | None = None  # of all those claims, if the checker has accepted them already

    @property
    def is_unchecked(self) -> bool:
        return self.checked is None and any(self.places.values())

    def certificate(self) -> Certificate | None:
        """Of as many claims as the checker accepts."""
        if self.checked is not None:
            return self.checked
        claims = [claim for place in self.places.values() for claim in place]
        if (together := self._accepted(claims)) is not None:
            return together
        return self._accepted([claim for claim in claims if self._accepted([claim]) is not None])

    def _accepted(self, claims: Sequence[Json]) -> Certificate | None:
        if not claims:
            return None
        certificate = certificate_of(self.operator, claims)
        return None if certificate.is_refused else certificate


Ledger = dict[int, Account]  # by the identity of the operator
_OPEN: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def open_ledger() -> Iterator[Ledger]:
    """Outside this block nothing is recorded."""
    ledger: Ledger = {}
    token = _OPEN.set(ledger)
    try:
        yield ledger
    finally:
        _OPEN.reset(token)


def expect(operator: Problem, parts: Iterable[Hashable]) -> None:
    """Name what was asked for, such as the seeds. A census proves other claims too, with fewer digits."""
    if (ledger := _OPEN.get()) is not None:
        account = ledger.setdefault(id(operator), Account(operator))
        for part in parts:
            account.places.setdefault(part, ())


def record(operator: Problem, part: Hashable, claims: Sequence[Json]) -> None:
    """The claims need not be checked yet. They replace earlier ones for the same part."""
    if (account := _account(operator)) is not None and part in account.places and claims:
        account.places[part], account.checked = claims, None


def record_checked(operator: Problem, certificate: Certificate | None) -> None:
    """It spares a stopped run a second check, provided that it leaves out no recorded claim."""
    account = _account(operator)
    if account is None or certificate is None or certificate.is_refused:
        return
    if len(certificate) >= sum(map(len, account.places.values())):
        account.checked = certificate


def _account(operator: Problem) -> Account | None:
    return (_OPEN.get() or {}).get(id(operator))
