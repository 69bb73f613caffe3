"""Files that were once misread or refused, with their right values. Peaks are in m/s²."""

import json

import pytest

from support import SHARED, cli, needs_shared, run

FILES = SHARED / "cases" / "files"
pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore")]


@pytest.mark.parametrize(
    ("arguments", "points", "step", "peaks"),
    [
        ("count_one_column.txt --unit gal --dt 0.02", 600, 0.02, [3.417]),
        ("cwb.txt", 100, 0.005, [0.53212, 0.49896, 0.57923]),
        ("seismosignal.dat", 200, 0.01, [3.3804]),
        ("count_line.txt --unit m/s^2", 200, 0.01, [1.8029]),
        ("eqsig.txt --unit m/s^2", 200, 0.01, [1.15]),
        ("csmip_1992.V1", 160, 0.005, [0.56801]),
        ("geonet.V2A", 100, 0.02, [0.6103]),
        ("bhrc.V1", 40, 0.005, [0.059139, 0.060720, 0.044654]),
        ("afad.txt", 80, 0.01, [0.044582, 0.048497, 0.091777]),
        ("sgc.anc", 100, 0.005, [0.88238, 0.39218, 0.79652]),
    ],
)
def test_records(arguments, points, step, peaks):
    name, *options = arguments.split()
    channels = json.loads(cli("record", FILES / name, *options, "--json").stdout)["channels"]
    assert {(channel["points"], channel["time_step"]) for channel in channels} == {(points, step)}
    assert [channel["pga"] for channel in channels] == pytest.approx(peaks, rel=5e-5)  # five digits


@pytest.mark.parametrize(
    ("study", "path", "expected"),
    [
        ("oq_numeric_ids", "rate.annual_rate", 8.21e-5),
        ("ida_pairs", "fragility.states.0.median", 0.745 * 9.80665),
        ("push_gravity", "push.positive.period", 0.852),
        ("push_diverged", "push.positive.peak_shear", 7283e3),
        ("sap2000", "push.positive.peak_shear", 1650e3),
        ("etabs", "push.positive.peak_shear", 1650 * 9806.65),
        ("ida_long", "fragility.analyses", 12),
    ],
)
def test_studies(tmp_path, study, path, expected):
    analysis, *keys = path.split(".")
    (value,) = run(FILES / f"{study}.yaml", tmp_path).results["cases"][0]["analyses"][analysis].values()
    for key in keys:
        value = value[int(key) if key.isdecimal() else key]
    assert value == pytest.approx(expected, rel=7e-4)  # three digits


@pytest.mark.parametrize("study", ["cwb", "record_set", "usgs_static", "oq_hazard"])
def test_studies_that_were_refused(study):
    assert cli("check", FILES / f"{study}.yaml").exit_code == 0


def test_the_row_of_totals():
    columns = ["--im", "PGA", "--total", "buildings", "--exceed", "slight", "--exceed", "moderate"]
    states = json.loads(cli("fit", FILES / "total_row.csv", *columns, "--bootstrap", 100, "--json").stdout)["states"]
    assert [state["median"] for state in states] == pytest.approx([0.151, 0.336], abs=5e-4)
