"""Where the claims of one certificate lie in the complex plane. `web/spectrum.js` draws them."""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Context
from typing import Any, NamedTuple

from gmpy2 import mpq

from certify.browser.quantities import Claim
from certify.core.numbers import Rational
from certify.results.digits import nearest, numeral

MARGIN = mpq(1, 8)
NARROW = 100
LONGEST_TICK = 10**4  # a narrower axis than this share of its place is labelled from an origin
DOTS = ("dot", "assumed", "critical")
CELLS, NEAR_CELLS = 50, 4  # a cell of the picture is about as wide as a dot
FAR = 1000  # widths of the picture


class Extent(NamedTuple):
    """None is an infinite end."""

    low: Rational | None
    high: Rational | None


class Mark(NamedTuple):
    number: int
    style: str
    is_round: bool
    re: Extent
    im: Extent


def pictures(claims: Sequence[Claim]) -> list[dict[str, Any]]:
    """The whole, and then a closer view of the place where most dots cover each other."""
    marks = [mark for number, claim in enumerate(claims, 1) if (mark := _mark(number, claim))]
    if not marks:
        return []
    whole = _picture(marks)
    cells = {
        mark: (round(sum(shown["across"]) / 2 * CELLS), round(sum(shown["up"]) / 2 * CELLS))
        for mark, shown in zip(marks, whole["marks"], strict=True)
        if mark.style in DOTS
    }
    for (x, y), count in Counter(cells.values()).most_common(1):
        near = [mark for mark, (a, b) in cells.items() if max(abs(a - x), abs(b - y)) <= NEAR_CELLS]
        if count > 1 and len(near) < len(marks):
            return [whole, _picture(near)]
    return [whole]


def _picture(marks: Sequence[Mark]) -> dict[str, Any]:
    """Each axis is fitted exactly, and runs from 0 to 1, so no float has to tell close numbers apart."""
    across = _fitted([mark.re for mark in marks], mpq(1))
    up = _fitted([mark.im for mark in marks], (across[1] - across[0]) / 2)
    return {
        "marks": [
            {"number": number, "style": style, "isRound": is_round}
            | {"across": _shares(re, *across), "up": _shares(im, *up)}
            for number, style, is_round, re, im in marks
        ],
        "across": _axis("Re", *across),
        "up": _axis("Im", *up),
    }


def _mark(number: int, claim: Claim) -> Mark | None:
    def disc(style: str, re: str, im: str, radius: str, is_real: bool = False) -> Mark:
        x, y, width = mpq(re), mpq(im), mpq(radius)
        height = 0 if is_real else width
        return Mark(number, style, True, Extent(x - width, x + width), Extent(y - height, y + height))

    match claim:
        case {"region": {"shape": "rectangle", "re": re, "im": im}}:
            sides = (Extent(*(None if "inf" in end else mpq(end) for end in ends)) for ends in (re, im))
            return Mark(number, "region", False, *sides)
        case {"region": {"shape": "disc", "centre": [re, im], "radius": radius}}:
            return disc("region", re, im, radius)
        case {"kind": "resolvent", "re": re, "im": im}:
            return disc("sample", re, im, "0")
        case {"kind": "spectrum-disc", "re": re, "im": im, "radius": radius}:
            return disc("filled", re, im, radius)
        case {"kind": "eigenvalue" | "exceptional-point" | "threshold" as kind}:
            style = "assumed" if claim["assumptions"] else "dot" if kind == "eigenvalue" else "critical"
            return disc(style, claim["re"], claim["im"], claim["radius"], claim["real"])
    return None


def _fitted(extents: Sequence[Extent], usual: Rational) -> tuple[Rational, Rational]:
    """Marks that this axis cannot tell apart are shown against 0, so that a small part does not look like none."""
    finite = [ends for extent in extents if (ends := [end for end in extent if end is not None])] or [
        [mpq(0)]
    ]
    low, high = min(map(min, finite)), max(map(max, finite))
    if max(map(min, finite)) <= min(map(max, finite)):
        if low <= 0 <= high and (high - low) * NARROW < usual:
            low, high = -usual / 2, usual / 2
        elif (high - low) * NARROW < abs(low):
            low, high = min(low, mpq(0)), max(high, mpq(0))
    span = high - low
    left, right = (4 * MARGIN if None in side else MARGIN for side in zip(*extents, strict=True))
    return low - left * span, high + right * span


def _shares(extent: Extent, low: Rational, high: Rational) -> list[float]:
    ends = zip(extent, (-FAR, FAR), strict=True)
    return [far if end is None else float((end - low) / (high - low)) for end, far in ends]


def _axis(part: str, low: Rational, high: Rational) -> dict[str, Any]:
    span = high - low
    power = Context(prec=1).divide(int(span.numerator), int(span.denominator)).adjusted() - 1
    factor = next(factor for factor in (2, 5, 10, 20) if span <= 6 * factor * mpq(10) ** power)
    power, factor = (power + 1, factor // 10) if factor >= 10 else (power, factor)
    step, origin, title = factor * mpq(10) ** power, mpq(0), f"{part} λ"
    if abs(low) > LONGEST_TICK * span:
        origin = nearest(low, -power - 1)
        title += f" {'−' if origin > 0 else '+'} {numeral(abs(origin), -power - 1)}"
    ticks = [
        {"at": float((origin + k * step - low) / span), "label": _label(k * factor, power)}
        for k in range(math.ceil((low - origin) / step), math.floor((high - origin) / step) + 1)
    ]
    return {"title": title, "ticks": ticks}


def _label(whole: int, power: int) -> str:
    value = Context().scaleb(whole, power)
    written = f"{value:f}" if -4 <= power <= 4 else f"{value.normalize():e}".replace("+", "")
    return written.replace("-", "−") if whole else "0"
