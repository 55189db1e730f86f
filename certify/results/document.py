"""The file of a certificate, for what the checker's report does not repeat."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self, cast

import attrs
import orjson

from certify.core.files import dump_json
from certify.core.numbers import Json
from certify.core.problem import Problem
from certify.families.registry import from_statement

UNNAMED = "lambda"  # the eigenvalue, unless the user calls it something else


@attrs.frozen(eq=False, repr=False, slots=False)
class Document:
    """Its bytes are parsed at the first need."""

    data: bytes

    @classmethod
    def of(cls, statement: Json, claims: Sequence[Json], order: Json | None = None) -> Self:
        fields = {
            "format": "spectral-certificate",
            "version": 1,
            "operator": statement,
            "claims": list(claims),
        }
        return cls(dump_json(fields | {"order": order}))

    @cached_property
    def _fields(self) -> Json:
        import json

        return dict(orjson.loads(self.data.decode(json.detect_encoding(self.data))))

    @property
    def statement(self) -> Json:
        return dict(self._fields["operator"])

    @property
    def eigenvalue_name(self) -> str:
        return str(self._fields["operator"].get("eigenvalue", UNNAMED))

    def states(self, statement: Json) -> bool:
        """Whether it is the same operator. A lattice's centre only orders its basis, and spins only print."""
        ignored = {"centre": 0, "spins": 0}
        return bool(self.statement | ignored == orjson.loads(orjson.dumps(statement | ignored)))

    @property
    def claims(self) -> list[Json]:
        return list(self._fields["claims"])

    def stored(self, number: int) -> Json:
        """The claim with this number, from 1. One that shares a diagonalisation gets its own vector from there."""
        claims = self.claims[:number]
        if claims[-1]["rule"] != "spectrum":
            return claims[-1]
        whole = next(claim["diagonalisation"] for claim in reversed(claims) if claim.get("diagonalisation"))
        return claims[-1] | {"basis": None, "right": {"vector": whole["right"][claims[-1]["column"]]}}

    @property
    def order(self) -> Json | None:
        return cast(Json | None, self._fields["order"])

    @cached_property
    def problem(self) -> Problem:
        return from_statement(self.statement)
