"""Energy inequalities. With no disc, each file says that a half-plane is empty. Most of these say so falsely."""

from equations import DIRICHLET, REGULAR, ray, singular, statement, tree
from support import Broken

ENERGY = "claims/0/census/method/energy"
SLOPE = "u'': -1; w u: -1"  # its eigenvalues on [0, 1] are (kπ)²


def case(
    name,
    operator,
    below,
    variant="",
    rate="0",
    matrix=(("-1",),),
    nodes=("0", "1"),
    gauge=("0", "0"),
    turn="-1",
):
    """It claims that no eigenvalue has a real part of at most `below`."""
    pieces = (
        len(operator["corners"])
        - 1
        + sum(operator[side]["direction"] is not None for side in ("left", "right"))
    )
    multiplier = {
        "rate": tree(rate),
        "matrix": [list(map(tree, row)) for row in matrix],
        "nodes": list(nodes),
    }
    size = range(len(matrix))
    gauges = [[[[value, "0"] if j == k else ["0", "0"] for k in size] for j in size] for value in gauge]
    half_plane = {"turn": [turn, "0"], "level": str(-below), "gauges": [gauges] * pieces}
    region = {"shape": "rectangle", "re": [None, str(below)], "im": [None, None]}
    edits = {
        "operator": operator,
        "claims/0/region": region,
        "claims/0/census/method/domain": region,
        "claims/0/census/method/reach": str(abs(below) + 1),
        ENERGY: {"multipliers": [multiplier] * pieces, "half-planes": [half_plane]},
    }
    return Broken(f"energy.{name}", "count-energy", edits, variant)


def on_ray(text, condition="left u: 1", **end):
    return statement(text, condition, corners=(0,), right=ray(1) | end)


CASES = [
    # On the imaginary axis the eigenvalues are −(kπ)².
    case("path", statement(SLOPE, corners=(0, "i")), -1),
    # Backwards, the flux of this condition has the other sign, and it holds an eigenvalue near −100.
    case("path", statement(SLOPE, "left u': 1; left u: -10, right u: 1", corners=(1, 0)), -1, "backwards"),
    case("ends", statement("u'': -1; u': -1/x; w u: -1", "right u: 1", left=singular(0), right=REGULAR), -1),
    # Nodes that stop short would hide the well.
    case("nodes", statement("u'': -1; u: -1000*x^8; w u: -1"), -5, nodes=("0", "1/2")),
    case("nodes", statement(SLOPE), -1, "falling", nodes=("0", "2", "1"), gauge=("0", "0", "0")),
    case("linear", statement("u'': -1; w u: -1; w w u: -1"), -1),
    case("linear", statement(SLOPE, "left u: 1, right u: 1; right w u': 1"), -1, "conjugate"),
    case("linear", statement(SLOPE, "left u: 1, right u': 1; right w w u: -1"), -1, "square"),
    case("holomorphic", statement("u'': -1; u: 1/(x - 1/2)^2; w u: -1"), -1),
    case("holomorphic", statement(SLOPE), -1, "multiplier", matrix=(("-sqrt((x - 1/3)^2)",),)),
    case("rate", statement(SLOPE), -1, rate="i"),
    # The constant is an eigenfunction, with the eigenvalue 0. A weight that differs at the two ends would hide it.
    case(
        "joined",
        statement("u'': -1; u': -4; w u: -1", "left u: 1; right u: -1, left u': 1; right u': -1"),
        1,
        rate="4",
    ),
    case(
        "flux",
        statement(
            "u': 1; v'''': 1; w u: -1, v'''': 1; w v: -1",
            f"left u: 1, {DIRICHLET.replace('u', 'v')}, left v': 1, right v': 1",
        ),
        -1,
        matrix=(("-1", "0"), ("0", "-1")),
    ),
    # The eigenvalues are (kπ)²/(1 − 2i)², whose real parts are negative.
    case("hermitian", statement("u'': -1; w u: 3 + 4*i"), -1, matrix=(("1/3",),)),
    case("hermitian", statement(SLOPE, "left u: 1, right u': 1; right w u: -1 + 9*i"), -1, "joint"),
    case("mass", statement("u'': -1; w u: 1/2 - x"), 0, gauge=("-1", "1")),
    case("mass", statement(SLOPE, "left u: 1, right u': 1; right w u: 1/10"), -1, "joint"),
    # The eigenvalue 0 has the constant, whose energy is 0.
    case("unknowns", statement(SLOPE, "left u': 1, right u': 1"), 0),
    case("density", statement(SLOPE), 10, gauge=("-1", "1")),
    case("density", statement("u'': -1; u: -10^5*exp(-10^6*(x - 3/10)^2); w u: -1"), -100, "narrow-well"),
    case("density", on_ray("u'': -1; u: -10*exp(-(x - 300)^2); w u: -1"), -1, "far-well"),
    case("joint", statement(SLOPE, "left u: 1, right u': 1; right u: -100"), -1),
    case("joint", statement(SLOPE, "left u': 1, right u': 1"), 0, "gauge", gauge=("-1", "1")),
    case("joint", statement(f"{SLOPE} | u'': -2; w u: -1", corners=(0, 1, 2)), -1, "corner"),
    # Its eigenvalue is −2, with the eigenfunction exp(−(x − 2)²/2). The corner of a left ray is its first node.
    case(
        "joint",
        statement(
            "u'': -1; u: (x - 2)^2 - 3; w u: -1", "right u': 1; right u: -2", corners=(0,), left=ray(-1)
        ),
        0,
        "left-ray",
        nodes=("0", "10"),
        gauge=("0", "-3"),
    ),
    case("leading", statement("u'': -x; u': -1; w u: -1"), -1),
    case("mass", statement(f"{SLOPE} | u'': -1; w u: 1", corners=(0, 1, 2)), -1, "second-piece"),
    # The potential falls below the level only past every cell.
    case("density", on_ray("u'': -1; u: -6/5*x^2/(x^2 + 10^12); w u: -1"), -1, "tail", gauge=("0", "1/100")),
    # This rate suits the smallest solution on the right, but not u(−∞) = 0.
    case(
        "ray-rate",
        statement("u'': -1; u': 1; w u: -1", "", corners=(0,), left=ray(-1) | {"decays": True}, right=ray(1)),
        -1,
        "left",
        rate="-1",
    ),
    case("leading", statement("u'': -x; u': -1; u: 1; w u'': 1; w u: -1"), 0, "eigenvalue"),
    case("leading", statement("w u'': x; w u': 1; u: 1"), -1, "multiple"),
    case("ray-flux", on_ray(SLOPE), -1, matrix=(("-1 - x",),)),
    case("ray-drift", on_ray("u'': -1; u': 1; w u'': 1; w u: -1"), -2),
    case("ray-rate", on_ray(SLOPE), -1, rate="1/2"),
    case("ray-rate", on_ray("u'': -1; u': -1; w u: -1", decays=True), -1, "decays", rate="1"),
    case("ray-slope", on_ray("u'': -exp(-x); u': exp(-x); w u: -1", decays=True), -1),
    case("ray-slope", on_ray("u'': -i; u': i*x; w u: -1"), -1, "drift", rate="-x"),
    case("ray-slope", on_ray("u'': -i; u': i*x; w u: -1", decays=True), -1, "drift-decays", rate="-x"),
    # It is −u″ − x⁴u = iλu. Each solution tends to 0, so every λ is an eigenvalue.
    case("ray-slope", on_ray("u'': i; u: i*x^4; w u: -1", decays=True), -1, "falling"),
    case(
        "ray-slope",
        on_ray("u'': -1/(x + 2); u': 1/(x + 2)^2; w u'': 1/(x + 2); w u': -1/(x + 2)^2; u: 1", decays=True),
        -1,
        "leading",
    ),
]
