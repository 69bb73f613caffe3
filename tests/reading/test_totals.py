"""A row of totals is never fitted, and a row of data is never taken for one."""

import json

import pytest

from support import cli

HEADING = "district,PGA (g),buildings,slight,moderate"
ROWS = ["A,0.08,900,110,8", "B,0.15,160,76,11", "C,0.2,700,470,150", "D,0.3,120,106,35", "E,0.45,90,85,56"]
SUMS = "1970,847,260"


def fit(folder, rows, *options):
    (folder / "damage.csv").write_text("\n".join([HEADING, *rows]), encoding="utf-8")
    columns = ["--im", "PGA", "--total", "buildings", "--exceed", "slight", "--exceed", "moderate"]
    return cli("fit", folder / "damage.csv", *columns, "--bootstrap", 100, "--json", *options)


def medians(result):
    return [state["median"] for state in json.loads(result.stdout)["states"]]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return medians(fit(tmp_path_factory.mktemp("clean"), ROWS))


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([*ROWS, f"Total,0.31,{SUMS}"], "line 7 is left out"),
        ([*ROWS, f"Toda la ciudad,0.31,{SUMS}"], "line 7 is left out"),
        ([*ROWS, f",0.31,{SUMS}"], "line 7 is left out"),
        ([*ROWS, f",,{SUMS}"], "line 7 is left out"),
        ([*ROWS, f",合計,{SUMS}"], "line 7 is left out"),
        ([*ROWS, f"All,1.18,{SUMS}"], "line 7 is left out"),
        ([f"Region,0.24,{SUMS}", *ROWS], "line 2 is left out"),
        ([*ROWS[:3], f"Region,0.24,{SUMS}", *ROWS[3:]], "line 5 is left out"),
        ([*ROWS, "Total,0.31,2500,900,300", "Mean,0.2,394,169,52"], "line 7, line 8 are left out"),
        ([*ROWS[:2], "N,0.1,1060,186,19", *ROWS[2:], "S,0.3,910,661,241", f",0.2,{SUMS}"], "line 4, line 8, line 9"),
        ([*ROWS, f",1.18,{SUMS}", ",0.24,394,169,52"], "line 7, line 8 are left out"),
        ([*ROWS, "North,0.1,1060,186,19", "South,0.3,910,661,241"], "line 7, line 8 are left out"),
    ],
    ids=range(12),
)
def test_totals_are_left_out_and_named(tmp_path, clean, rows, named):
    result = fit(tmp_path, rows)
    assert medians(result) == clean
    assert named in result.stderr


def test_totals_can_be_kept(tmp_path, clean):
    assert medians(fit(tmp_path, [*ROWS, f"F,0.31,{SUMS}"], "--keep-totals"))[0] > 1.1 * clean[0]


def test_a_sum_of_two_rows_may_be_chance(tmp_path):
    result = fit(tmp_path, ["A,0.1,10,1,0", "B,0.2,10,4,1", "C,0.3,20,5,1"])
    assert (result.exit_code, "line 4" in result.stderr, "--keep-totals" in result.stderr) == (2, True, True)


def test_stripes_whose_failures_add_up_are_data(tmp_path):
    result = fit(tmp_path, ["A,0.1,20,1,1", "B,0.2,20,3,2", "C,0.3,20,8,3", "D,0.6,20,12,6"])
    assert "left out" not in result.stderr
    assert result.exit_code == 0


def test_fractions_give_the_fit_of_their_counts(tmp_path, clean):
    cells = [row.split(",") for row in ROWS]
    rows = [f"{a},{pga},{n},{int(x) / int(n):.5f},{int(y) / int(n):.5f}" for a, pga, n, x, y in cells]
    assert "--fractions" in fit(tmp_path, rows).stderr
    assert medians(fit(tmp_path, rows, "--fractions")) == clean


def test_a_total_that_was_not_kept_up_is_asked_about(tmp_path):
    result = fit(tmp_path, [*ROWS, "All zones,0.3,1990,850,260"])
    assert (result.exit_code, "line 7: its counts are nearly the sums" in result.stderr) == (2, True)


@pytest.mark.parametrize("worst", ["Total collapse", "Total"])
def test_a_state_of_damage_is_no_total(tmp_path, worst):
    states = ["None", "None", "Partial", "None", worst, "Partial", "None", "Partial", worst]
    rows = [f"{0.1 * (at + 1):.1f},{state},{'average' if at == 3 else 'good'}" for at, state in enumerate(states)]
    (tmp_path / "a.csv").write_text("\n".join(["PGA,state,quality", *rows]), encoding="utf-8")
    result = cli(
        "fit", tmp_path / "a.csv", "--im", "PGA", "--state", "state", "--order", f"None,Partial,{worst}", "--json"
    )
    assert "left out" not in result.stderr
    assert json.loads(result.stdout)["states"][1]["status"] == "ok"
