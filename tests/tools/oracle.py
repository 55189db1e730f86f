"""Judge a report by dense double-precision algebra, from the operator as the checker prints it.

It shares no code with either package. It is good to about 1e-10 on the low eigenvalues of small examples.
"""

import re
from fractions import Fraction
from functools import lru_cache, partial

import attrs
import finite
import numpy as np
from bounded_oracle import SWITCHES, Bounded
from collocated import collocated
from evans import SHOOTING_ERROR, roots_inside, zeros_inside
from ladder_oracle import chain_matrix, ladder_matrix
from numpy.polynomial import Polynomial, legendre
from support import REFERENCE

ERROR = 1e-10
DEFECTIVE_ERROR = 1e-5  # rounding splits a Jordan block by about its square root
RESIDUE_ERROR = 1e-8
FREE = re.compile(r", for any (\w+) in \[(.*?), (.*?)\],")
OPEN = re.compile(r", as a function of (\w+),")
FUNCTIONS = {"sin": np.sin, "cos": np.cos, "tanh": np.tanh, "exp": np.exp, "sqrt": np.emath.sqrt}
FUNCTIONS |= {"sinh": np.sinh, "cosh": np.cosh, "log": np.log, **SWITCHES}
BOUNDED = "the bounded lattice"


def number(text):
    if text in ("inf", "-inf"):
        return float(text)
    return float(
        max(-(10**150), min(Fraction(text), 10**150))
    )  # a true bound may be past the range of a double


def evaluate(formula, **names):
    """The checker wrote this formula, so it may be run."""
    return eval(formula.replace("^", "**"), {"i": 1j, "pi": np.pi, **FUNCTIONS, **names})


@lru_cache(maxsize=64)
def bounded(printed, parameter=()):
    return Bounded(OPEN.sub("", FREE.sub("", printed)), partial(evaluate, **dict(parameter)))


@lru_cache(maxsize=64)
def matrix(printed, parameter=()):
    """A truncation in an orthonormal basis, or None for a family that has reference values instead."""
    if printed.startswith(BOUNDED):
        return bounded(printed, parameter).ring
    names, printed = dict(parameter), OPEN.sub("", FREE.sub("", printed))
    if found := re.fullmatch(r"the (\d+) x \d+ matrix with (.*)", printed):
        result = np.zeros((int(found[1]),) * 2, complex)
        for j, k, entry in re.findall(r"H\[(\d+),(\d+)\] = ([^;]*)", found[2]):
            result[int(j), int(k)] = evaluate(entry, **names)
        return result
    if printed.startswith("the operator "):
        return ladder_matrix(printed.removeprefix("the operator "), evaluate, names)
    if found := re.fullmatch(r"the (\w+) chain of (\d+) (?:cells of (\d+) )?sites with (.*)", printed):
        return chain_matrix(found[1], int(found[2]), int(found[3] or 1), found[4], evaluate, names)
    if found := re.fullmatch(r"the lattice on ([NZ]) with (.*)", printed):
        return _lattice(range(-60 if found[1] == "Z" else 0, 61), found[2], names)
    if found := re.match(r"-i\*\((.*?)\*\(sin", printed):
        n = np.arange(1.0, 401)
        hops = number(found[1]) * n[:-1] * n[1:] / 2
        return np.diag(n) + np.diag(hops, -1) - np.diag(hops, 1)
    if found := re.match(r"the kernel .* F = (.*) and M = (.*)", printed):
        (x, w), f, m = legendre.leggauss(120), evaluate(found[1]), evaluate(found[2])
        return np.sqrt(1j * f / np.pi * np.outer(w, w)) * np.exp(-1j * f * m * (x[:, None] / m - x) ** 2)
    if "contour" in printed or "clamped" in printed:
        return None
    kinetic, _, potential = printed.partition("p^2")
    lowering = np.diag(np.sqrt(np.arange(1.0, 200)), 1)
    x, p = 0.45 * (lowering + lowering.T), (lowering.T - lowering) / 0.9
    powers = enumerate(evaluate("0*x" + potential, x=Polynomial([0, 1])).coef)
    whole = -evaluate(kinetic + "1") * p @ p + sum(c * np.linalg.matrix_power(x, j) for j, c in powers)
    return whole[:160, :160]


def _lattice(sites, terms, names):
    result = np.zeros((len(sites),) * 2, complex)
    for offset, entry in re.findall(r"H\[n,n([^\]]*)\] \+?= (.*?)(?: for all d >= 1)?(?:; |$)", terms):
        for n in sites:
            for d in range(1, 60) if "d" in offset else [0]:
                if (m := n + evaluate(offset or "0", d=d)) in sites:
                    result[n - sites[0], m - sites[0]] += evaluate(entry, n=n, d=d, **names)
    return result


@lru_cache(maxsize=64)
def spectrum(printed, parameter=()):
    """The eigenvalues in the operator's order, and unit right and left eigenvectors where they are known."""
    from scipy.linalg import eig

    if printed.startswith(BOUNDED):
        return bounded(printed, parameter).isolated()
    if (array := matrix(printed, parameter)) is None:
        table = REFERENCE["inverted-quartic" if "contour" in printed else "papkovich-fadle"]
        return np.array([complex(*map(float, pair)) for pair in table.values()]), None, None
    values, left, right = eig(array, left=True)
    keys = -np.abs(values) if printed.startswith("the kernel") else values.real
    order = np.lexsort((values.imag, np.round(keys, 6)))
    if not printed.startswith("the "):  # a truncated potential has spurious modes, far from the real axis
        order = order[np.abs(values[order].imag) < 50]
    return values[order], right[:, order], left[:, order]


def _in_one_sum(report):
    """One typed equation with constant definitions, in the words of the family `equation`."""
    pattern = r"(.*) = (.*) for (\w+) in (\[.*\]), with (.*), where (.*?)(\w+) is the eigenvalue"
    left, right, x, path, chains, definitions, eigenvalue = re.fullmatch(pattern, report.problem).groups()
    sides = [chain.split(" = ") for chain in chains.split(" and ")]
    conditions = " and ".join(f"{side} - ({chain[-1]}) = 0" for chain in sides for side in chain[:-1])
    text = f"the problem {left} - ({right}) = 0, for the eigenvalue {eigenvalue}, with {x} on the path {path}"
    text = f"{text}, where {conditions}".replace(" - (0) = 0", " = 0")
    for name, value in reversed(re.findall(r"(\w+) = (.*?) and ", definitions)):
        text = re.sub(rf"\b{name}\b", f"({value})", text)
    return attrs.evolve(report, operator=text, problem=text, heading=None)


def falsehoods(report):
    """A line for each statement of the report that is false."""
    is_formula = (report.heading or "").startswith("Consider") and " for " not in report.problem
    if is_formula or re.search(r" as \w+ -> ", report.problem):
        count = roots_inside if is_formula else zeros_inside
        return [f"the count in {claim}" for claim in report.claims if not _by_winding(count, claim, report)]
    if (report.heading or "").startswith("Consider"):
        report = _in_one_sum(report)
    if any("parameter" in claim for claim in report.claims):
        judged = ((claim, _critical(claim, report)) for claim in report.claims if "parameter" in claim)
        lines = [f"{name} in {claim}" for claim, facts in judged for name, holds in facts if not holds]
        others = tuple(claim for claim in report.claims if "parameter" not in claim)
        return lines + (falsehoods(attrs.evolve(report, claims=others)) if others else [])
    free = FREE.search(report.operator)
    ends = [((free[1], number(end)),) for end in free.groups()[1:]] if free else [()]
    lines = []
    for claim in report.claims:
        for parameter in ends:
            is_finite = re.match(r"the \d+ x", report.operator) and claim["kind"] in ("eigenvalue", "count")
            judge = _of_finite if is_finite else JUDGES[claim["kind"]]
            judged = (_of_equation if report.operator.startswith("the problem") else judge)(
                claim, report, parameter
            )
            lines += [f"{name} in {claim}" for name, holds in judged if not holds]
    return lines


def _inside(claim, values, slack):
    return (
        np.abs(values - complex(number(claim["re"]), number(claim["im"]))) <= number(claim["radius"]) + slack
    )


def _within(value, ends, error):
    return number(ends[0]) - error <= value <= number(ends[1]) + error


def _place(claim, values):
    """Judge a disc and its index. Return the place of its first eigenvalue, if the count is clear."""
    error = ERROR if claim["multiplicity"] == 1 else DEFECTIVE_ERROR
    error *= max(1, abs(number(claim["re"])) / 10)  # rounding grows with the eigenvalue
    [places] = np.nonzero(_inside(claim, values, error))
    yield "the count", _inside(claim, values, -error).sum() <= claim["multiplicity"] <= len(places)
    if len(places) != claim["multiplicity"]:
        return None
    yield "the index", claim["index"] in (None, places[0] + 1)
    yield "reality", not claim["real"] or abs(values[places[0]].imag) < error
    return places[0]


def _equation(report, parameter):
    printed = OPEN.sub("", FREE.sub("", report.problem))
    for name, value in parameter:
        written = f"({value.real!r} + {value.imag!r}*i)" if value.imag else f"({value.real!r})"
        printed = re.sub(rf"\b{name}\b", written, printed)
    return collocated(printed)


def _of_equation(claim, report, parameter):
    problem = _equation(report, parameter)
    if claim["kind"] == "resolvent":
        least = 1 / problem.resolvent_norm(complex(number(claim["re"]), number(claim["im"])))
        yield "the bounds", _within(least, (claim["lower"], claim["upper"]), ERROR)
        return
    order = re.search(r"multiplicity, by (.*?),", report.closing)
    values = problem.spectrum(order[1] if order else "modulus")
    if claim["kind"] == "count":
        yield from _counted(claim, values)
        return
    place = yield from _place(claim, values)
    if place is None or claim["ltp"] is None:
        return
    residue, ltp = problem.residue(values[place]), claim["ltp"]
    if claim["condition"] is not None:
        yield "the condition number", _within(residue, claim["condition"], RESIDUE_ERROR)
    yield "LTP at the eigenvalue", residue <= number(ltp["constant"]) + RESIDUE_ERROR
    w = complex(*map(number, ltp["centre"])) + 0.6j * number(ltp["radius"])
    yield "LTP", np.abs(values - w).min() <= number(ltp["constant"]) / problem.resolvent_norm(w) + ERROR


def _by_winding(count, claim, report):
    centre, radius = complex(number(claim["re"]), number(claim["im"])), number(claim["radius"])
    fewest = count(report.problem, centre, radius - SHOOTING_ERROR) if radius > SHOOTING_ERROR else 0
    return fewest <= claim["multiplicity"] <= count(report.problem, centre, radius + SHOOTING_ERROR)


def _of_finite(claim, report, parameter):
    a, b = finite.pencil(FREE.sub("", report.operator), lambda entry: evaluate(entry, **dict(parameter)))
    values, conditions = finite.spectrum(a, b, report.closing)
    if claim["kind"] == "count":
        yield from _counted(claim, values)
        return
    if (place := (yield from _place(claim, values))) is None:
        return
    first, last = claim.get("places", (1, len(values)))
    yield "the places", first <= place + 1 <= last + 1 - claim["multiplicity"]
    if claim["condition"] is not None:
        kappa = conditions[place]
        yield "the condition number", _within(kappa, claim["condition"], ERROR * (10 + kappa**2))
    ltp, error = claim["ltp"], ERROR if claim["multiplicity"] == 1 else DEFECTIVE_ERROR
    w = complex(*map(number, ltp["centre"])) + 0.6j * number(ltp["radius"])
    least = np.linalg.svd(a - w * b, compute_uv=False)[-1]
    yield "LTP", np.abs(values - w).min() <= number(ltp["constant"]) * least ** (1 / ltp["order"]) + error


def _eigenvalue(claim, report, parameter):
    values, right, left = spectrum(report.operator, parameter)
    if (place := (yield from _place(claim, values))) is None:
        return
    error = ERROR if claim["multiplicity"] == 1 else DEFECTIVE_ERROR
    if claim["condition"] is not None and right is not None:
        kappa = 1 / abs(np.vdot(left[:, place], right[:, place]))
        yield "the condition number", _within(kappa, claim["condition"], ERROR * (10 + kappa**2))
    if "constant" in (claim["ltp"] or {}) and right is not None:
        ltp = claim["ltp"]
        w = complex(*map(number, ltp["centre"])) + 0.6j * number(ltp["radius"])
        bound = number(ltp["constant"]) * _least_singular_value(report.operator, parameter, w) ** (
            1 / ltp["order"]
        )
        yield "LTP", np.abs(values - w).min() <= bound + error


@lru_cache(maxsize=256)
def _least_singular_value(printed, parameter, z):
    if printed.startswith(BOUNDED):
        return min(bounded(printed, parameter).singular_values(z, side)[0] for side in (False, True))
    array = matrix(printed, parameter)
    return np.linalg.svd(array - z * np.eye(len(array)), compute_uv=False)[-1]


def _count(claim, report, parameter):
    yield from _counted(claim, spectrum(report.operator, parameter)[0])
    if report.operator.startswith(BOUNDED):
        lattice, region = bounded(report.operator, parameter), claim["region"]
        yield from _counted(claim | {"count": 0}, lattice.bands())
        # With no band in the region, any one of its points shows the index.
        point = region.get("centre") or [region[axis][0] or region[axis][1] or 0 for axis in ("re", "im")]
        yield "the Fredholm index", lattice.fredholm_index(complex(*map(number, point))) == 0


def _spectrum_disc(claim, report, parameter):
    lattice, index = bounded(report.operator, parameter), claim["fredholm_index"]
    yield "the bands", not _inside(claim, lattice.bands(), -ERROR).any()
    yield "the index", 0 != index == lattice.fredholm_index(complex(number(claim["re"]), number(claim["im"])))


def _counted(claim, values):
    region = claim["region"]
    if region["shape"] == "disc":
        depth = number(region["radius"]) - np.abs(values - complex(*map(number, region["centre"])))
    else:
        (left, right), (low, high) = (map(number, region[axis]) for axis in ("re", "im"))
        depth = np.min(
            [values.real - left, right - values.real, values.imag - low, high - values.imag], axis=0
        )
    yield "the count", np.sum(depth > ERROR) <= claim["count"] <= np.sum(depth > -ERROR)


def _resolvent(claim, report, parameter):
    least = _least_singular_value(
        report.operator, parameter, complex(number(claim["re"]), number(claim["im"]))
    )
    yield "the bounds", _within(least, (claim["lower"], claim["upper"]), ERROR)


def _angle(claim, report, parameter):
    values, right, _ = spectrum(report.operator, parameter)
    u, v = (right[:, np.argmax(_inside(report.claims[k - 1], values, ERROR))] for k in claim["claims"])
    yield "the sine", _within(np.linalg.norm(u - np.vdot(v, u) * v), claim["sine"], ERROR)


def _spectrum_at(report, name, value):
    if not report.operator.startswith("the problem"):
        return spectrum(report.operator, ((name, value),))[0]
    return _equation(report, ((name, value),)).spectrum("modulus")


def _critical(claim, report):
    """The set on which the disc is proved must be tiny, so its middle stands for the critical value."""
    name, disc = claim["parameter"], claim.get("pair_disc")
    if disc:
        middle, reach = complex(number(disc["re"]), number(disc["im"])), number(disc["radius"])
        yield "the claimed disc", _inside(claim["parameter_disc"], middle, ERROR)
    else:
        low, high = map(number, claim.get("pair_interval") or claim["disc_interval"])
        middle, reach = (low + high) / 2, (high - low) / 2
        yield "the interval", _within(low, claim["interval"], 0) and _within(high, claim["interval"], 0)
    m, ends = claim["multiplicity"], [_spectrum_at(report, name, middle + way * reach) for way in (-1, 1)]
    error = ERROR if m == 1 else DEFECTIVE_ERROR ** (2 / m)
    for values in ends:
        yield "the count", _inside(claim, values, -error).sum() <= m <= _inside(claim, values, error).sum()
    nearest = [
        values[np.argsort(np.abs(values - complex(number(claim["re"]), number(claim["im"]))))]
        for values in ends
    ]
    if claim["kind"] == "threshold":
        parts = sorted(getattr(values[0], claim["part"][:4]) for values in nearest)
        yield "the level", _within(number(claim["level"]), parts, ERROR)
        if "grow" in claim:
            heights = getattr(ends[0], claim["part"][:4]) - number(claim["level"])
            heights = heights if claim["grow"] == "above" else -heights
            yield (
                "the others",
                np.sum(heights > ERROR) == 0 and np.sum(heights > -ERROR) == 1 + claim["conjugate"],
            )
        return
    yield (
        "the collision",
        m >= 2 and np.abs(nearest[0][:m] - nearest[0][0]).max() < error + 8 * reach ** (1 / m),
    )
    if not report.operator.startswith("the problem"):
        array = matrix(report.operator, ((name, middle),))
        singular = np.linalg.svd(array - nearest[0][:m].mean() * np.eye(len(array)), compute_uv=False)
        yield "one eigenvector", singular[-2] > DEFECTIVE_ERROR


JUDGES = {
    "eigenvalue": _eigenvalue,
    "count": _count,
    "resolvent": _resolvent,
    "angle": _angle,
    "spectrum-disc": _spectrum_disc,
}
