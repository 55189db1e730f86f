"""The table of one certificate's claims, and which digits of its theorem are not proved."""

import re
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Context
from typing import Any

from certify.browser.quantities import EIGENVALUE, Claim, Quantity, quantities

SHOWN_PLACES = 48
MOST_PLACES = 50_000  # no number of a certificate is longer


def rows(claims: Sequence[Claim], sentences: Sequence[Sequence[str]]) -> Iterator[dict[str, Any]]:
    """A claim that encloses no number is given in the checker's words."""
    for number, (claim, lines) in enumerate(zip(claims, sentences, strict=True), 1):
        common = {"claim": number, "isAssumed": bool(claim["assumptions"])}
        enclosed = quantities(claim)
        if not enclosed:
            yield common | {"remark": " ".join(lines)}
        for quantity in enclosed:
            digits, cut = _digits(quantity)
            yield common | {
                "index": index_words(claim),
                "digits": digits,
                "radius": _radius(quantity),
                "remark": _remark(claim, quantity) + cut,
            }


def index_words(claim: Claim) -> str:
    if claim["kind"] != "eigenvalue":
        return ""
    if first := claim["index"]:
        return str(first) if claim["multiplicity"] == 1 else f"{first} to {first + claim['multiplicity'] - 1}"
    return "between {} and {}".format(*claim["places"]) if "places" in claim else "not proved"


def accurate_lengths(claim: Claim) -> dict[str, int]:
    """For each decimal of the claim's centres, without its sign, how many characters reach the last proved place."""
    lengths = {}
    discs = [claim.get("parameter_disc"), claim] if "parameter" in claim else [claim]
    for disc, quantity in zip(discs, quantities(claim), strict=False):
        if disc is None or "radius" not in disc or not quantity.radius:
            continue
        for part, proved in zip(("re", "im"), quantity.digits(MOST_PLACES).parts, strict=True):
            if match := re.fullmatch(r"-?(([0-9]+)(?:\.[0-9]+)?(?:e(-?[0-9]+))?)", disc[part]):
                decimals = proved.places + int(match[3] or 0)
                lengths[match[1]] = max(0, len(match[2]) + decimals + (decimals > 0))
    return lengths


def _digits(quantity: Quantity) -> tuple[str, str]:
    """The digits, and words on any that are left out."""
    shown = quantity.digits(SHOWN_PLACES)
    if not quantity.radius:
        return str(shown), ", known exactly"
    if all(part.places < 0 and not part.value for part in shown.parts):
        return "", ""
    proved = min(part.places for part in quantity.digits(MOST_PLACES).parts)
    return str(shown), f"; {proved} decimals are proved" if proved > SHOWN_PLACES else ""


def _radius(quantity: Quantity) -> str:
    top, bottom = int(quantity.radius.numerator), int(quantity.radius.denominator)
    rounded = Context(prec=2, rounding=ROUND_CEILING).divide(top, bottom)
    return f"{rounded.normalize():e}".replace("e+", "e").removesuffix("e0")


def _remark(claim: Claim, quantity: Quantity) -> str:
    real = "real " * quantity.is_real
    match claim["kind"], quantity.name == EIGENVALUE:
        case "eigenvalue", _:
            many = claim["multiplicity"]
            return f"simple {real}eigenvalue" if many == 1 else f"{many} eigenvalues, with multiplicity"
        case "angle", _:
            return "sine of the angle between the eigenvectors of claims {} and {}".format(*claim["claims"])
        case "threshold", True:
            level = f"{real}eigenvalue there, whose {claim['part']} part is exactly {claim['level']}"
            others = "all but it and its conjugate" if claim.get("conjugate") else "all others"
            side = {"above": "smaller", "below": "greater"}.get(claim.get("grow", ""))
            return f"{level}; {others} have a {side} one" if side else level
        case _, True:
            return f"{real}eigenvalue there, with a Jordan block"
    event = "a threshold" if claim["kind"] == "threshold" else "an exceptional point"
    return f"{real or 'complex '}{quantity.name} at {event}"
