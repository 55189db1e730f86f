"""What is typeset is the operator that the checker names: both are read back, and evaluated."""

import cmath
import json
import random
import re
import zlib

import attrs
import pytest
from matplotlib.mathtext import MathTextParser
from support import ARCHIVE

import certify
from certify.core.abilities import typeset
from certify.core.formula.latex import latex, symbol
from certify.core.formula.reading import parse
from certify.core.formula.values import evaluate
from certify.families.potential.problem import Potential
from certify.families.registry import from_statement
from certify.plotting.lettering import lettered, typeset_title

FUNCTIONS = {name: getattr(cmath, name) for name in ("sin", "cos", "tanh", "exp", "sqrt", "log")}
TOKEN = re.compile(r"[0-9.]+|[A-Za-z]+(?:_[a-z0-9]+)?'*|\*\*|\S")


def value(formula, **given):
    """Of a formula in plain signs. Each name, and each unknown at each point, has an arbitrary value."""
    tokens, code = TOKEN.findall(formula.replace("^", "**")), []
    for before, token, after in zip(["+", *tokens], tokens, [*tokens[1:], ""], strict=False):
        is_call = before in FUNCTIONS or re.fullmatch("[uv]'*", before)
        if re.match(r"[\w)]", before) and re.match(r"[\w(]", token) and not is_call:
            code.append("*")
        if token in FUNCTIONS or not token[0].isalpha():
            code.append(token)
            continue
        number = {"i": 1j, "pi": cmath.pi, **given}.get(token, zlib.crc32(token.encode()) / 2**32 + 0.5)
        is_unknown_at = re.fullmatch("[uv]'*", token) and after == "("
        code.append(f"(lambda t: {number} * (2 + t))" if is_unknown_at else f"({number})")
    return eval(" ".join(code), dict(FUNCTIONS))


def read_back(written):
    written = re.sub(r"\\left|\\right", "", written).replace(r"\cdot", "*")
    written = re.sub(r"_\{([n0-9j+-]+)\}", lambda m: "_" + m[1].replace("+", "p").replace("-", "m"), written)
    while "{" in written:
        written = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", written)
        written = re.sub(r"(?<!\\frac)(?<!\})\{([^{}]*)\}", r"(\1)", written)
    return written.replace("\\", " ")


def formulas(phrase):
    return re.findall(r"\$([^$]*)\$", phrase)


def both(name):
    certificate = certify.load(ARCHIVE / f"{name}.json")
    return typeset(certificate.operator).phrase, certificate.report.problem


def random_formula(dice, depth):
    if not depth:
        return dice.choice(["n", "pi", "((-1)^n)", "(-2)", "(1/3)", "(1-2i)", "(-i)", "1.5e-7", "12", "(-1)"])
    forms = ["({}+{})", "({}-{})", "({}*{})", "({}*{})", "({}/(7+{}^2))", "({}^2)", "(-{})", "sin({}/99)"]
    return dice.choice(forms).format(*(random_formula(dice, dice.randrange(depth)) for _ in "ab"))


def test_a_formula_keeps_its_value():
    dice = random.Random(1)
    for _ in range(300):
        tree = parse(random_formula(dice, 4), ["n"])
        assert value(read_back(latex(tree)), n=3) == pytest.approx(complex(evaluate(tree, 3)), rel=1e-9)


@pytest.mark.parametrize("formula", ["p^2 + i*x^3", "p^2/2 - 3 - (1-i/3)*x + 1e-7*x^2 + (2+i)*x^4"])
def test_a_potential_is_the_one_that_was_typed(formula):
    written = formulas(typeset(certify.operator(formula)).phrase)[0]
    assert value(read_back(written)) == pytest.approx(value(formula.replace("1e-7", "10^(-7)")), rel=1e-13)


@pytest.mark.parametrize("name", ["bloch", "jump", "orr-sommerfeld", "rays", "singular", "system"])
def test_equations_and_conditions_are_the_checkers(name):
    phrase, words = both(f"equation-{name}")
    ours = [
        value(read_back(f.removesuffix("= 0")))
        for f in formulas(phrase)
        if f.endswith(" = 0") and f != "x = 0"
    ]
    theirs = [
        value(side) for side in re.findall(r"(?:problem|where|and|[,;]) ((?:(?!where)[^,;=~])+) = 0", words)
    ]
    assert ours == pytest.approx(theirs)
    assert len(ours) > 0
    for remark in ("smallest solution", "decays"):
        assert phrase.count(remark) == words.count(remark)


def test_the_path_and_its_ends_are_stated():
    assert r"path $[-\infty, 0, \infty]$" in both("equation-rays")[0]
    assert r"$u$ is $x^{\lambda}$ times a power series at $x = 0$" in both("equation-singular")[0]
    assert re.findall(r"from \S+ to [^\s,;]+", both("equation-jump")[0]) == [
        "from $-1$ to $0$",
        "from $0$ to $1$",
    ]


@pytest.mark.parametrize("name", ["angle", "matrix", "exceptional-point-matrix"])
def test_a_matrix_has_the_checkers_entries(name):
    phrase, words = both(name)
    ours = {place: value(read_back(h)) for place, h in re.findall(r"H_\{(.*?)\} = (.*?)\$", phrase)}
    assert ours == pytest.approx(
        {place: value(h) for place, h in re.findall(r"H\[(.*?)\] = ([^;,]*)", words)}
    )
    assert len(ours) >= 4


def test_a_lattice_hops_the_right_way():
    statement = json.loads((ARCHIVE / "lattice.json").read_text())["operator"]
    statement |= {"space": "N", "upper": {"amplitude": "3", "ratio": "0.2"}}
    statement["bands"] = [[-2, "5"], statement["bands"][1], [1, "-7"]]
    phrase = typeset(from_statement(statement)).phrase
    written = formulas(phrase)[0].partition("=")[2].replace(r"\sum_{j \geq 1}", "")
    meant = "(n^2/10 + 2*i*sin(n))*u_n + 5*u_nm2 - 7*u_np1 + 3*0.2^j*u_npj"
    assert value(read_back(written)) == pytest.approx(value(meant))
    assert "$u_{n} = 0$ for $n < 0$" in phrase


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("advection-diffusion", r"(-i\*.*) on the"),
        ("huygens-fresnel", r"kernel (.*) with"),
        ("inverted-quartic", r"which is (.*) on L"),
        ("papkovich-fadle", r"\(v, (.*?)\) on"),
    ],
)
def test_a_named_example_is_the_checkers(name, pattern):
    def bare(formula):
        return re.sub(r"[\s*()]", "", formula.replace("1/10", "0.1"))

    phrase, words = both(name)
    assert bare(re.search(pattern, words)[1]) in bare(read_back(phrase))


def test_matplotlib_can_draw_each_title_however_it_is_broken():
    for name in ("equation-orr-sommerfeld", "equation-system", "long-range-lattice", "huygens-fresnel"):
        statement = json.loads((ARCHIVE / f"{name}.json").read_text())["operator"]
        printed = typeset(from_statement(statement))
        lines, is_math = lettered(typeset_title(printed), 44)
        assert is_math
        assert re.sub(r"[\s${}]", "", lines) == re.sub(r"[\s${}]", "", printed.title)
        assert all(MathTextParser("path").parse(line).width > 0 for line in lines.splitlines())


def test_names_are_symbols():
    names = ["alpha", "gamma1", "Omega_c", "Re", "a_b_c", "Alpha"]
    assert " ".join(map(symbol, names)) == (
        r"\alpha \gamma_{1} \Omega_{c} \mathit{Re} \mathit{a\_b\_c} \mathit{Alpha}"
    )


def test_a_family_that_extends_another_is_not_printed_as_that_one():
    class Extended(Potential):
        pass

    assert typeset(Extended(**attrs.asdict(certify.operator("cubic"), recurse=False))) is None
