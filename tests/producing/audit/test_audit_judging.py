"""How an audit judges intervals, parameters and numbering. The tables are built here, so no reader takes part."""

import itertools
import random

import attrs
import numpy as np
import pytest
from gmpy2 import mpq
from support import ARCHIVE

import certify
from certify.auditing import run
from certify.auditing.seating import Seating
from certify.core.errors import InputError, NotCertifiedError
from certify.families.potential.problem import Potential
from certify.readers.tables.entries import Bounds, Entry, Table, Unused
from certify.readers.tables.numerals import Numeral, Printed

pytestmark = pytest.mark.usefixtures("in_shell")
HARMONIC = "p^2 + x^2"


@pytest.fixture
def audit(monkeypatch):
    def judged(entries, operator=None, unused=(), **options):
        rows = tuple(attrs.evolve(entry, line=line) for line, entry in enumerate(entries, 1))
        monkeypatch.setattr(run, "read_given_table", lambda *_: Table(rows, unused, "as built"))
        return certify.audit("table", operator, progress=False, **options)

    return judged


@pytest.fixture(scope="module")
def cubic():
    return certify.load(ARCHIVE / "cubic-discs.json")


def digits(value, label=None, **parameters):
    return Entry(0, label, Printed(Numeral.read(value)), parameters=tuple(parameters.items()))


def between(low, high, label=None, imaginary=None):
    def middle(ends):
        return Numeral.read(f"{(float(ends[0]) + float(ends[1])) / 2:.3f}")

    printed = Printed(middle((low, high)), imaginary and middle(imaginary))
    bounds = Bounds((mpq(low), mpq(high)), imaginary and tuple(map(mpq, imaginary)), f"[{low}, {high}]")
    return Entry(0, label, printed, bounds=bounds)


def column(result, key):
    return [entry[key] for entry in result.to_json()["entries"]]


def test_an_interval_is_right_only_if_it_is_proved_to_hold_the_eigenvalue(audit):
    result = audit([between("0.9", "1.1"), between("3.001", "3.1"), between("5", "5.1")], HARMONIC)
    assert column(result, "verdict") == ["enclosure", "wrong", "undecided"]
    assert column(result, "entry")[0] == "[0.9, 1.1]"


@pytest.mark.parametrize(("sign", "verdict"), [("+", "enclosure"), ("-", "wrong")])
def test_the_precision_rises_for_an_eigenvalue_near_an_end(audit, sign, verdict):
    assert column(audit([between("1", "1.5")], f"{HARMONIC} {sign} 1e-30"), "verdict") == [verdict]


def test_an_interval_is_scaled_and_may_be_complex(audit):
    options = {"scale": "-2i", "shift": "1"}
    assert audit([between("0.9", "1.1", imaginary=("-6.1", "-5.9"))], HARMONIC, **options).is_right
    result = audit([between("0.9", "1.1", imaginary=("-6.2", "-6.1"))], HARMONIC, **options)
    assert column(result, "verdict") == ["wrong"]


def test_a_wide_interval_may_stand_for_any_eigenvalue_that_it_holds(audit):
    assert column(audit([between("0", "10", 4), between("0", "10", 2)], HARMONIC), "index") == [4, 2]
    assert audit([between("0", "4"), between("2", "6"), between("0.5", "4")], HARMONIC).is_right
    assert column(audit([between("0", "4")] * 3, HARMONIC), "repeats_line") == [None, None, 1]
    assert column(audit([between("0", "4", 5)], HARMONIC), "misnumbered") == [True]
    assert audit([between("-1000000", "6", 3)], HARMONIC).is_right


def test_a_close_call_on_the_numbered_eigenvalue_is_not_a_misnumbering(audit):
    result = audit([between("1", "4", 0)], HARMONIC)
    assert (column(result, "verdict"), column(result, "misnumbered")) == (["undecided"], [False])


def test_as_many_rows_are_seated_as_can_be():
    generator = random.Random(1)
    for _ in range(300):
        choices = [sorted(generator.sample(range(4), generator.randint(1, 3))) for _ in range(5)]
        room = [generator.randint(1, 2) for _ in range(4)]
        seating = Seating(room)
        seated = sum(seating.seat(row, np.array(own), own[-1]) for row, own in enumerate(choices))
        plans = itertools.product(*choices)
        assert seated == max(sum(min(plan.count(k), room[k]) for k in range(4)) for plan in plans)
        assert all(place in choices[row] for row, place in seating.seats().items())


def test_each_entry_is_judged_by_its_own_parameters(audit):
    rows = [digits("1.100", 0, c="0.1"), digits("3.250", 1, c="1/4"), digits("3.100", 1, c="1/10")]
    result = audit(rows, "p^2 + a*x^2 + c", parameters={"a": 1})
    assert result.is_right
    assert (column(result, "index"), len(result.certificates)) == ([1, 2, 2], 2)
    assert not audit([rows[0], digits("1.100", 0, c="1/4")], "p^2 + x^2 + c").is_right


def test_a_table_counts_in_one_way_for_all_its_parameters(audit):
    result = audit([digits("2.0", 1, c="1"), digits("3.0", 0, c="2")], "p^2 + x^2 + c")
    assert column(result, "misnumbered") == [True, False]


def test_a_given_parameter_must_equal_the_tables(audit):
    rows = [digits("1.100", c="0.1")]
    assert audit(rows, "p^2 + x^2 + c", parameters={"c": "1/10"}).is_right
    with pytest.raises(InputError, match="clashes"):
        audit(rows, "p^2 + x^2 + c", parameters={"c": "0.2"})


def test_each_operator_gets_a_file_and_no_other_file_is_replaced(audit, tmp_path):
    (tmp_path / "proof-1.json").write_text("mine")
    rows = [digits("2.0", c="1"), digits("3.0", c="2")]
    for _ in range(2):
        parts = audit(rows, "p^2 + x^2 + c", output=tmp_path / "proof.json").to_json()["operators"]
    assert [complex(certify.load(part["file"]).eigenvalues[0]) for part in parts] == pytest.approx([2, 3])
    assert (tmp_path / "proof-1.json").read_text() == "mine"
    assert len(list(tmp_path.iterdir())) == 3


def test_a_certificate_judges_no_entry_that_has_parameters(audit, cubic):
    with pytest.raises(InputError, match="--operator"):
        audit([digits("1.156", g="2")], certificate=cubic)


def test_only_the_doubtful_rows_get_a_proof_of_their_index(audit):
    result = audit([digits("1.00", 1), digits("5.00", 2), digits("15.00", 8)], HARMONIC)
    assert column(result, "misnumbered") == [False, True, False]
    assert column(result, "index_proved") == [True, True, False]
    assert result.certificates[0].verify().verdict == "verified"


def test_a_row_is_undecided_if_the_order_cannot_be_proved(audit, monkeypatch):
    def fail(*_):
        raise NotCertifiedError("no census")

    monkeypatch.setattr("certify.prove.indices._last_key", fail)
    result = audit([digits("1.00", 1), digits("5.00", 2)], HARMONIC)
    assert (column(result, "verdict")[1], any(column(result, "misnumbered"))) == ("undecided", False)
    assert result.exit_code == 1
    assert "no census" in result.to_text()


def test_a_spurious_estimate_does_not_shift_the_numbering(audit, monkeypatch):
    true_seeds = Potential.seeds

    def shifted(seed):
        return attrs.evolve(seed, index=seed.index + (seed.index > 1))

    monkeypatch.setattr(Potential, "seeds", lambda *given: list(map(shifted, true_seeds(*given))))
    result = audit([digits("1.00", 0), digits("3.00", 1), digits("5.00", 2)], HARMONIC)
    assert (result.exit_code, column(result, "index"), result.to_json()["skipped"]) == (0, [1, 2, 3], [])


def test_an_audit_by_a_certificate_runs_no_search(audit, cubic, monkeypatch):
    def refuse(*_):
        pytest.fail("an estimate was asked for")

    for method in ("spectrum", "seeds", "seed_near"):
        monkeypatch.setattr(Potential, method, refuse)
    rows = [digits("1.156", 1), digits("4.119", 2), digits("42.250", 11), digits("627.69", 100)]
    assert column(audit(rows, certificate=cubic), "verdict") == [
        "rounding and truncation",
        "wrong",
        "undecided",
        "rounding and truncation",
    ]


def test_a_certificate_doubts_numbers_that_run_against_its_order(audit, cubic):
    assert not audit([digits("1.156", 5), digits("4.109", 2)], certificate=cubic).is_right


def test_a_certificate_does_not_call_the_other_half_of_a_doublet_wrong(audit):
    half = certify.produce([[1, 0], [0, 1.0001]], index=1, digits=12, progress=False)
    assert column(audit([digits("1.000100")], certificate=half), "verdict") == ["undecided"]


def test_a_proved_order_leaves_no_room_between_its_eigenvalues(audit):
    ordered = certify.produce(HARMONIC, index="1-2", digits=8, complete=True, progress=False)
    result = audit([digits("1.900"), digits("4.500")], certificate=ordered)
    assert column(result, "verdict") == ["wrong", "undecided"]


def test_digits_that_fail_past_the_sixteenth_look_like_doubles(audit, cubic):
    rows = [digits("1.15626707198811340000"), digits("4.10922875290000000000")]
    result = audit([*rows, digits("7.56227385497882804135180919")], certificate=cubic)
    assert column(result, "looks_like_double") == [True, False, False]
    assert "look like doubles" in result.to_text()


def test_the_report_names_the_space_and_all_that_was_not_used(audit, cubic):
    result = audit([digits("1.156")], certificate=cubic, unused=(Unused(7, "see text", "a note"),))
    assert "Operator: p^2 + i*x^3 on L^2(R)\n" in result.to_text()
    assert "line 7: see text (a note)" in result.to_text()
    assert result.to_json()["unused_rows"] == [{"line": 7, "text": "see text", "reason": "a note"}]
