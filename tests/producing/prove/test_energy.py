"""Half-planes by energy inequalities, against closed forms."""

import json
import math
import random

import mpmath
import pytest
from support import EXAMPLES, edited, read_problem, sampled, verify

import certify
from certify.core.census import NoBoundError
from certify.determinant.energy import confine
from certify.readers.description import Description
from checker.core.errors import RejectedError
from checker.core.schema import Node
from checker.determinant.energy import Energy

INF = math.inf
LINE = ("-inf", "inf")
RIGHT_HALF = (0, INF, -INF, INF)
METHOD = "claims/-1/census/method"


def equation(text, *conditions, domain=(0, 1), **keys):
    stated = {"conditions": list(conditions)} if conditions else {}
    return (
        {"equations" if isinstance(text, list) else "equation": text, "domain": list(domain)} | stated | keys
    )


def fixed(text, domain=(0, 1)):
    return equation(text, f"u({domain[0]}) = u({domain[1]}) = 0", domain=domain)


def up_to(level):
    return (-INF, level, -INF, INF)


def down_to(level):
    return (level, INF, -INF, INF)


def root(function, guess):
    return float(mpmath.findroot(function, guess).real)


# Each has a region, and the eigenvalue of it that lies furthest in.
PROBLEMS = {
    "drift": (fixed("u''/30 + u' = lambda*u"), down_to(-9), -7.5 - math.pi**2 / 30),
    "weight": (fixed("-u'' = lambda*u/x^2", (1, 2)), up_to(50), 0.25 + (math.pi / math.log(2)) ** 2),
    "vanishing weight": (
        fixed("-u'' = lambda*x*u"),
        up_to(50),
        (1.5 * float(mpmath.besseljzero(1 / 3, 1))) ** 2,
    ),
    "robin": (equation("u'' = lambda*u", "u(0) = 0", "u'(1) = 50*u(1)"), RIGHT_HALF, 2500),
    "periodic": (equation("u'' + u' + 2*u = lambda*u", "u(0) = u(1)", "u'(0) = u'(1)"), RIGHT_HALF, 2),
    "load": (
        equation("-u'' = lambda*u", "u(0) = 0", "u'(1) = lambda*u(1)"),
        up_to(5),
        root(lambda k: k * mpmath.tan(k) - 1, 0.9) ** 2,
    ),
    "steklov": (equation("u'' = u", "u'(0) = -lambda*u(0)", "u'(1) = lambda*u(1)"), up_to(1), math.tanh(0.5)),
    "cantilever": (
        equation("u'''' = lambda*u", "u(0) = u'(0) = 0", "u''(1) = u'''(1) = 0"),
        up_to(100),
        root(lambda k: mpmath.cos(k) * mpmath.cosh(k) + 1, 1.9) ** 4,
    ),
    "buckling": (
        equation("u'''' = -lambda*u''", "u(0) = u''(0) = 0", "u(1) = u''(1) = 0"),
        up_to(20),
        math.pi**2,
    ),
    "first order": (
        equation(["u' = v", "v' = (lambda - 20)*u"], "u(0) = u(1) = 0", unknowns=["u", "v"]),
        RIGHT_HALF,
        20 - math.pi**2,
    ),
    "coupled": (
        equation(
            ["u'' + 9*v = lambda*u", "v'' + 100*u = lambda*v"],
            "u(0) = u(1) = v(0) = v(1) = 0",
            unknowns=["u", "v"],
        ),
        RIGHT_HALF,
        30 - math.pi**2,
    ),
    "corners": (
        equation("-(x^2*u')' = lambda*u", "2*u'(1) = -u(1)", "8*u'(4) = -u(4)", domain=(1, 2, 3, 4)),
        up_to(2),
        0.25,
    ),
    "layers": (
        {
            "unknowns": ["u", "v"],
            "equations": ["-u'' = lambda*u", "-4*v'' = lambda*v"],
            "domain": {"u": [-1, 0], "v": [0, 1]},
            "conditions": ["u(-1) = 0", "v'(1) = 0", "u(0) = v(0)", "u'(0) = 4*v'(0)"],
        },
        up_to(2),
        root(lambda k: 2 * mpmath.tan(k) * mpmath.tan(k / 2) - 1, 0.8) ** 2,
    ),
    "decay": (fixed("-u'' - 6*sech(x)^2*u = lambda*u", LINE), up_to(-0.5), -4),
    "smallest": (equation("u'' + x*u' + u = lambda*u", domain=LINE), down_to(-0.5), 0),
    "weighted": (equation("u'' + 2*u' + 6*sech(x)^2*u = lambda*u", domain=LINE, weight=1), RIGHT_HALF, 3),
    "delta": (equation("-u'' - 4*delta(x)*u = lambda*u", domain=LINE), up_to(-1), -4),
    "left ray": (
        equation("u'' + (3 - (x - 2)^2)*u = lambda*u", "u(-inf) = 0", "u'(0) = 2*u(0)", domain=("-inf", 0)),
        RIGHT_HALF,
        2,
    ),
    "right ray": (
        equation("u'' + (3 - (x + 2)^2)*u = lambda*u", "u(inf) = 0", "u'(0) = -2*u(0)", domain=(0, "inf")),
        RIGHT_HALF,
        2,
    ),
}


def confined(source, sides):
    problem = Description(source).problem().for_unbounded_census()
    found = confine(problem.determinant().path.problem, tuple(map(float, sides)))
    return found, read_problem(Node(problem.statement())).boundary_problem()


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_half_plane_is_proved_and_none_can_be_moved_over_an_eigenvalue(name):
    source, sides, value = PROBLEMS[name]
    found, boundary = confined(source, sides)
    Node(found.witness).read(Energy).prove(boundary)
    assert min(z.real for z in found.polygon) < value < max(z.real for z in found.polygon)
    for plane in found.witness["half-planes"]:
        moved = plane | {"level": f"{float(plane['turn'][0]) * value - 1e-6:.9f}"}
        with pytest.raises(RejectedError, match="energy"):
            Node(found.witness | {"half-planes": [moved]}).read(Energy).prove(boundary)


@pytest.mark.parametrize("seed", sampled(range(12), usual=[0, 1]))
def test_a_planted_unstable_eigenvalue_is_counted_and_no_count_of_zero_verifies(seed):
    """Every other eigenvalue is negative. A boundary layer or a narrow well holds this one, far out."""
    draw = random.Random(seed)
    k, place = draw.randint(15, 25) if seed % 2 else draw.randint(40, 200), draw.randint(30, 70) / 100
    if seed % 2:
        source = fixed(f"u'' - u + 2*{k}^2*sech({k}*(x - {place}))^2*u = lambda*u")
    else:
        source = equation("u'' - u = lambda*u", "u(0) = 0", f"u'(1) = {k}*u(1)")
    certificate = certify.count(source, rectangle=RIGHT_HALF, digits=6)
    (eigenvalue,) = certificate.eigenvalues
    assert complex(eigenvalue) == pytest.approx(k * k - 1, rel=1e-2)

    document = json.loads(certificate.data)
    empty = edited(
        document, {"claims": lambda claims: claims[-1:], "claims/0/count": 0, "claims/0/census/claims": []}
    )
    assert verify(empty).condition == "zeros.dominant"
    uncovered = edited(empty, {f"{METHOD}/discs": []})
    assert verify(uncovered).condition == "discs.cover"
    for level in ("0", "-1", str(k * k // 2)):

        def lowered(planes, level=level):
            return [*planes, planes[0] | {"turn": ["1", "0"], "level": level}]

        assert verify(edited(uncovered, {f"{METHOD}/energy/half-planes": lowered})).verdict == "rejected"
    stable = certify.count(fixed("u'' - u = lambda*u"), rectangle=RIGHT_HALF)
    borrowed = json.loads(stable.data) | {"operator": document["operator"]}
    assert verify(borrowed).condition in ("energy.density", "energy.joint")


def test_a_flow_in_velocity_and_pressure_is_stable_below_its_threshold():
    counts = [
        certify.count(
            EXAMPLES / "convection.toml", parameters={"R": rayleigh}, rectangle=RIGHT_HALF, digits=6
        )
        for rayleigh in (1700, 1720)
    ]
    assert [len(certificate.eigenvalues) for certificate in counts] == [0, 1]


@pytest.mark.parametrize(
    ("source", "sides", "cause"),
    [
        (fixed("-u'' = lambda*x*u", (-1, 1)), up_to(0), "the weight is indefinite"),
        (
            equation("-u'' = lambda*u", "u(0) = 0", "u'(1) = -lambda*u(1)/50"),
            up_to(0),
            "the weight is indefinite",
        ),
        (equation("-u'' - u'/x = lambda*u", "u(1) = 0"), up_to(0), "singular end"),
        (fixed("u'' = lambda^2*u + lambda*u"), RIGHT_HALF, "not linear"),
        (equation("u''' = lambda*u", "u(0) = u(1) = u'(1) = 0"), RIGHT_HALF, "no sector"),
        ("nls-soliton", down_to(0.1), "no sector"),
        (fixed("-u'' = lambda*u"), RIGHT_HALF, "reaches to infinity"),
        (fixed("-u'' = lambda*u", (0, "1 + i")), up_to(0), "real axis"),
    ],
)
def test_a_refusal_names_the_hypothesis_that_fails(source, sides, cause):
    with pytest.raises(NoBoundError, match=cause):
        confined(source, sides)


@pytest.mark.parametrize("conditions", [(), ("u(-inf) = u(inf) = 0",)])
def test_a_well_on_the_line_has_no_eigenvalue_above_its_gain(conditions):
    """With g = 1 the ground state has an imaginary part of about 0.8."""
    sides = ("-inf", "inf", 0.5, "inf")
    real, gaining = (
        equation(f"-u'' - (6 - {g}*i)*sech(x)^2*u = lambda*u", *conditions, domain=LINE) for g in (0, 1)
    )
    assert certify.count(real, rectangle=sides).counts[0].count == 0
    with pytest.raises(NoBoundError, match=r"imaginary part above 1\."):
        confined(gaining, sides)


@pytest.mark.parametrize("side", sampled([1, -1], usual=[1]))
def test_a_detour_counts_the_mode_of_a_shear_flow_beside_its_critical_layers(side):
    """The wave number is just below that of the neutral mode cos(πx/2), for which a² = 4 − π²/4."""
    source = fixed("(sin(2*x) - lambda)*(u'' - 1.4*u) + 4*sin(2*x)*u = 0", (-1, 1))
    (mode,) = certify.produce(source, near=0.03j * side, digits=6).eigenvalues
    low, high = sorted([side * 0.01, side * 0.05])
    certificate = certify.count(source, rectangle=(-0.03, 0.03, low, high), digits=6)
    assert [complex(each) for each in certificate.eigenvalues] == pytest.approx([complex(mode)], abs=1e-6)
    assert b"detour" in certificate.data
