import numpy as np
import openpyxl
import pytest

import fireodds
from fireodds import InputError
from tests.helpers import HARD_CASES, changed, hard_case, normal

ROOMS = np.loadtxt(HARD_CASES / "j-rooms.csv", delimiter=",", skiprows=1, encoding="utf-8")
LOAD, OPENING = "fire.enclosure_fire_load", "fire.opening_factor"


def drawn(study, **options):
    result = fireodds.run(study, **({"samples": 2000} | options))
    return np.stack([result.fire_enclosure_fire_load, result.fire_opening_factor], axis=-1)


def rows(values):
    return set(map(tuple, values))


def in_file(path):
    return hard_case("j-one-file", {f"{key}.file": str(path) for key in (LOAD, OPENING)})


@pytest.mark.parametrize("method", ["lhs", "monte-carlo", "sobol", "subset"])
def test_columns_of_one_file_are_drawn_by_row(method):
    """One row of the forty fails, by an independent solver."""
    study = hard_case("j-one-file", {"sampling.method": method, "sampling.samples": 4000})
    assert rows(drawn(study)) == rows(ROOMS)
    assert fireodds.summarize(fireodds.run(study))["cases"][0]["failure_probability"]["estimate"] == pytest.approx(
        0.025, rel=0.25
    )


def test_paired_false_gives_the_first_releases_draws():
    with fireodds.open_result(HARD_CASES.parent / "format-1" / "corrected" / "j-one-file.nc") as then:
        released = np.stack([then.fire_enclosure_fire_load, then.fire_opening_factor], axis=-1)
    assert np.array_equal(drawn(hard_case("j-one-file", {f"{OPENING}.paired": False}), samples=200), released)
    assert np.array_equal(drawn(hard_case("j-one-file"), samples=200)[:, 0], released[:, 0])


def test_a_result_is_run_again_by_row_without_its_file(tmp_path):
    first = drawn(hard_case("j-one-file"), output=tmp_path / "r.nc")
    assert np.array_equal(drawn(tmp_path / "r.nc"), first)


def test_gaps_do_not_shift_the_rows(tmp_path):
    (tmp_path / "t.csv").write_text("fire load,opening factor\n100,0.03\n,0.04\n200,0.05\n250,\n300,0.07\n400,0.09\n")
    study = in_file(tmp_path / "t.csv")
    assert rows(drawn(study)) == {(100, 0.03), (200, 0.05), (300, 0.07), (400, 0.09)}
    assert any("are left out" in warning for warning in fireodds.load_study(study).warnings)


def test_lists_of_different_lengths_must_say_whether_they_are_rows(tmp_path):
    (tmp_path / "t.csv").write_text("fire load,opening factor\n100,0.03\n200,0.05\n250,\n300,\n400,\n")
    with pytest.raises(InputError, match="paired = false"):
        fireodds.load_study(in_file(tmp_path / "t.csv"))


def test_a_bound_leaves_out_whole_rows_in_each_cell():
    values = drawn(hard_case("j-one-file", {f"{OPENING}.upper": {"sweep": [0.05, 0.1]}}))
    assert [rows(cell) for cell in values] == [rows(ROOMS[ROOMS[:, 1] <= upper]) for upper in (0.05, 0.1)]
    with pytest.raises(InputError, match="no row is within"):
        fireodds.load_study(hard_case("j-one-file", {f"{OPENING}.upper": 0.03, f"{LOAD}.lower": 300}))


def test_two_sheets_are_two_tables(tmp_path):
    book = openpyxl.Workbook()
    for name, values in (("fire load", (100, 200)), ("opening factor", (0.03, 0.05))):
        sheet = book.create_sheet(name)
        for cell in (name, *values):
            sheet.append([cell])
    book.save(tmp_path / "t.xlsx")
    assert len(rows(drawn(in_file(tmp_path / "t.xlsx")))) == 4


def test_a_correlation_with_one_column_holds_and_one_between_them_is_obeyed():
    study = hard_case("j-one-file", {"member.axis_distance": normal(23, 2), "sampling.samples": 2000})
    result = fireodds.run(changed(study, {"sampling.correlation": [[OPENING, "member.axis_distance", -0.6]]}))
    assert np.corrcoef(result.fire_opening_factor, result.member_axis_distance)[0, 1] == pytest.approx(-0.6, abs=0.05)
    assert rows(np.stack([result.fire_enclosure_fire_load, result.fire_opening_factor], axis=-1)) == rows(ROOMS)
    between = fireodds.load_study(changed(study, {"sampling.correlation": [[OPENING, LOAD, 0.5]]}))
    assert "not drawn by row" in between.warnings[0]


def test_the_design_case_takes_each_columns_own_median():
    result = fireodds.run(hard_case("j-one-file", {"design_values": {LOAD: 300}}), samples=10)
    assert result.design_fire_opening_factor.item() == np.quantile(ROOMS[:, 1], 0.5, method="inverted_cdf")


def test_sobol_indices_treat_a_row_as_one_input():
    found = fireodds.sensitivity(hard_case("j-one-file"), samples=4000)
    indices = found["cases"][0]["peak_steel_temperature"]
    assert indices[LOAD] == indices[OPENING] and indices[LOAD]["first"] == pytest.approx(1, abs=0.06)
    assert "drawn by row" in found["warnings"][0]


def test_a_probability_that_is_rarer_than_any_row_is_qualified():
    summary = fireodds.summarize(fireodds.run(hard_case("j-one-file", {"member.axis_distance": 30}), samples=2000))
    assert (
        "no tail beyond its 40 values" in summary["cases"][0]["qualifiers"][0] and "1 in 40" in summary["warnings"][0]
    )
