"""The one place that reads the claims of a checker's report (SPEC 2.5)."""

from collections.abc import Mapping, Sequence
from typing import Any

import checker
from certify.core.numbers import Gaussian, Json, rational
from certify.core.regions import Disc, region_from_json
from certify.results.claims import (
    Angle,
    Bounds,
    Claim,
    Count,
    Eigenvalue,
    ExceptionalPoint,
    LtpBound,
    ResolventBound,
    SpectrumDisc,
    Threshold,
)
from certify.results.document import Document

Fields = Mapping[str, Any]


def decode_claims(report: checker.Report, document: Document) -> tuple[Claim, ...]:
    proved = enumerate(zip(report.claims, report.sentences, strict=True), 1)
    return tuple(_claim(number, fields, sentences, document) for number, (fields, sentences) in proved)


def _claim(number: int, fields: Fields, sentences: Sequence[str], document: Document) -> Claim:
    common: Json = {
        "number": number,
        "assumptions": tuple(fields["assumptions"]),
        "sentences": tuple(sentences),
    }
    match fields["kind"]:
        case Eigenvalue.kind:
            return Eigenvalue(**common, **_enclosure(fields), **_eigenvalue(fields), document=document)
        case ExceptionalPoint.kind:
            disc = fields["parameter_disc"]
            values = Disc(_point(disc), rational(disc["radius"])) if disc else _bounds(fields["interval"])
            return ExceptionalPoint(
                **common, **_enclosure(fields), parameter=fields["parameter"], values=values
            )
        case Threshold.kind:
            common |= {"parameter": fields["parameter"], "values": _bounds(fields["interval"])}
            common |= {"grow": fields.get("grow"), "has_conjugate": fields.get("conjugate", False)}
            return Threshold(
                **common, **_enclosure(fields), part=fields["part"], level=rational(fields["level"])
            )
        case Count.kind:
            region = region_from_json(fields["region"])
            return Count(**common, region=region, count=fields["count"], claims=tuple(fields["claims"]))
        case Angle.kind:
            return Angle(**common, claims=tuple(fields["claims"]), sine=_bounds(fields["sine"]))
        case ResolventBound.kind:
            lower, upper = _bounds([fields["lower"], fields["upper"]])
            return ResolventBound(**common, point=_point(fields), lower=lower, upper=upper)
        case SpectrumDisc.kind:
            disc = Disc(_point(fields), rational(fields["radius"]))
            return SpectrumDisc(**common, disc=disc, fredholm_index=fields["fredholm_index"])
    raise LookupError(f"the checker proves a kind of claim that has no class: {fields['kind']}")


def _enclosure(fields: Fields) -> Json:
    disc = Disc(_point(fields), rational(fields["radius"]))
    return {"disc": disc, "multiplicity": fields["multiplicity"], "is_real": fields["real"]}


def _eigenvalue(fields: Fields) -> Json:
    """A key that the rule does not prove is absent or null."""
    ltp, condition, sine = fields.get("ltp") or {}, fields.get("condition"), fields.get("angle")
    constant, pole = ltp.get("constant"), ltp.get("pole")
    return {
        "index": fields["index"],
        "places": tuple(fields["places"]) if "places" in fields else None,
        "ltp": None if constant is None else LtpBound(rational(constant), ltp["order"], Disc.from_json(ltp)),
        "strip_constant": None if pole is None else rational(pole),
        "condition_bounds": None if condition is None else _bounds(condition),
        "sine": None if sine is None else rational(sine),
    }


def _point(fields: Fields) -> Gaussian:
    return Gaussian.from_json([fields["re"], fields["im"]])


def _bounds(ends: Sequence[str]) -> Bounds:
    return Bounds(*map(rational, ends))
