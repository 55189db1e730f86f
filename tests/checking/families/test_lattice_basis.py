"""The order of a lattice's sites about its centre, the images of its decays, and its reflections."""

import pytest
from flint import acb
from support import archived, edited, read_problem, verify

from checker.band.banded import BandedBasis
from checker.core.schema import Node
from checker.families.lattice import SiteBasis

DECAYS = {
    "upper": {"amplitude": ["+", "i", ["sin", "n"]], "ratio": ["+", "0.6", ["*", "0.7", "i"]]},
    "lower": {"amplitude": ["*", "i", "(-1)^n"], "ratio": "-1/3"},
}


def lattice(diagonal, space="Z", **keys):
    bands = [[-2, "1"], [0, diagonal], [2, "1"]]
    stated = {"family": "lattice", "space": space, "bands": bands, "upper": None, "lower": None}
    return read_problem(Node(stated | {"parameter": None} | keys, "operator"))


def well(centre):
    return ["^", ["+", "n", f"-{centre}"], 2]


@pytest.mark.parametrize(("space", "centre"), [("Z", 0), ("Z", -7), ("N", 0), ("N", 3)])
def test_the_sites_run_outwards_and_hops_stay_in_the_band(space, centre):
    problem = lattice(well(5), space, centre=centre)
    sites = list(map(problem.site, range(30)))
    assert sites == sorted(range(-60 if space == "Z" else 0, 60), key=lambda n: (abs(n - centre), n))[:30]
    assert list(map(problem.position, sites)) == list(range(30))
    basis = SiteBasis(problem, 0)
    assert max(max(k - row.start, row.end - 1 - k) for k, row in enumerate(basis.rows(30))) == basis.reach


@pytest.mark.parametrize("name", ["image", "adjoint_image"])
@pytest.mark.parametrize(("space", "centre"), [("Z", 0), ("Z", -7), ("N", 0), ("N", 3)])
@pytest.mark.parametrize("cutoff", [0, 1, 5, 20])
def test_a_convolution_gives_the_image_by_rows(name, space, centre, cutoff):
    basis = SiteBasis(lattice(well(5), space, centre=centre, **DECAYS), cutoff)
    vector = [acb(k * k - 7, 3 - k) for k in range(10)]
    fast, slow = (getattr(kind, name)(basis, vector) for kind in (SiteBasis, BandedBasis))
    padded = [image + [acb(0)] * (60 - len(image)) for image in (fast.image, slow.image)]
    assert all(a.overlaps(b) and a.rad() < 1e-9 for a, b in zip(*padded, strict=True))
    assert fast.error.overlaps(slow.error)


@pytest.mark.parametrize(
    ("centre", "term", "is_symmetric"),
    [
        ("5", ["tanh", ["+", "n", "-5"]], True),
        ("5", ["tanh", ["+", "n", "-4"]], False),
        ("5", ["tanh", "n"], False),
        ("5", "(-1)^n", False),
        ("5/2", "(-1)^n", True),
        ("5/2", ["*", "(-1)^n", ["sin", ["+", "n", "-5/2"]]], False),
    ],
)
@pytest.mark.parametrize("stated", [0, 40])
def test_a_reflection_about_the_well_is_detected(centre, term, is_symmetric, stated):
    problem = lattice(["+", well(centre), ["*", "i", term]], centre=stated)
    assert problem.has_conjugate_symmetry == is_symmetric


@pytest.mark.parametrize(
    ("space", "diagonal", "up", "down", "amplitude", "is_symmetric"),
    [
        ("Z", ["sin", "n"], "3", "1/3", "2", True),
        ("Z", ["sin", "n"], "3", "1/3", ["cos", "n"], False),
        ("Z", ["sin", "n"], ["+", "3", "i"], "1/3", "2", False),
        ("Z", ["sin", "n"], ["cos", ["+", "n", "1/2"]], "1/3", "2", True),
        ("Z", ["sin", "n"], ["cos", "n"], "1/3", "2", False),
        ("Z", ["sin", "n"], ["+", "3", "(-1)^n"], "1/3", "2", False),
        ("N", "0", ["+", "n", "1", "i"], ["+", "n", ["*", "-1", "i"]], None, True),
        ("N", "0", ["+", "n", "i"], ["+", "n", ["*", "-1", "i"]], None, False),
        ("N", "0", ["+", "n", "1", "i"], ["+", "n", ["*", "-1", "i"]], "2", False),
    ],
)
def test_a_symmetry_may_transpose(space, diagonal, up, down, amplitude, is_symmetric):
    bands = [[-1, down], [0, ["+", well(0), ["*", "i", diagonal]]], [1, up]]
    upper = amplitude and {"amplitude": amplitude, "ratio": "1/2"}
    assert lattice("n", space, bands=bands, upper=upper).has_conjugate_symmetry == is_symmetric


def test_a_centre_outside_the_lattice_is_invalid():
    report = verify(edited(archived("lattice"), {"operator/space": "N", "operator/centre": -1}))
    assert (report.verdict, "a site of the lattice" in report.reason) == ("invalid", True)
