"""Hazard curves from other programs."""

import hazard_files as files
import pytest
from hazard_files import LEVELS, RATES

import seisrel
from seisrel.api import GRAVITY

TABLE = {"use": "table", "measure": "pga", "holds": "annual_rates"}
SQUARE = ((34.05, -118, 1), (34.05, -117.95, 2), (34, -118, 3), (34, -117.95, 5))


def hazard(folder, lines, **keys):
    (folder / "curve").write_text("\n".join(lines) + "\n", encoding="utf-8")
    curve = seisrel.make_plugin("hazard", {"use": "openquake", "file": str(folder / "curve")} | keys)
    return curve, " ".join(problem.cause for problem in curve.check())


@pytest.mark.parametrize(
    ("lines", "keys", "scale", "words"),
    [
        (files.openquake_csv(), {"site": 1}, 2, ""),
        (files.openquake_csv(), {"site": 3}, 1, ""),
        (files.openquake_csv(), {"site": 1010}, 3, ""),
        (files.openquake_csv(), {"site": 2}, 2, "no site with the id 2, so its site in position 2, whose id is 1"),
        (files.openquake_csv(("a", "Total", "c")), {"site": 2}, 2, ""),
        ([line.replace("custom_site_id", "town") for line in files.openquake_csv()], {"site": 1}, 2, ""),
        (files.openquake_xml(), {}, 1, ""),
        (files.openquake_xml(sites=3), {"site": 2}, 2, ""),
        (files.openquake_xml(sites=3), {"site": "3.5 40.5"}, 3, ""),
        (files.usgs_static(), {"use": "usgs"}, 1, ""),
        # A fifth of the way north and two fifths east: 0.2 (0.6 + 0.4 × 2) + 0.8 (0.6 × 3 + 0.4 × 5).
        (files.usgs_static(SQUARE, (34.01, -117.98)), {"use": "usgs"}, 3.32, "between 4 nodes"),
        (files.usgs_by_site_class(), {"use": "usgs", "site": "D"}, 2, ""),
        (
            ["name,lon,lat,0.1,0.3,0.6", "2,1,1,.1,.01,.001", "1,1,1,0.02,2e-3,1e-4"],
            {"use": "usgs", "site": 1, "measure": "pga"},
            1,
            "",
        ),
        (["note;Annual rate;PGA (G)", "a;0,02;0,1", "b;0,002;0,3", "c;0,0001;0,6"], TABLE, 1, ""),
        (["SA(0.3),rate", "0.1,0.02", "0.3,0.002", "0.6,0.0001"], TABLE | {"unit": "g"}, 1, "another measure"),
        (["Tr,PGA (g)", "50,0.1", "500,0.3", "10000,0.6"], TABLE | {"holds": "return_periods"}, 1, ""),
        (["AFE,x", "0.02,0.1", "0.002,0.3", "0.0001,0.6"], TABLE | {"unit": "g"}, 1, ""),
        (
            ["0.1,50", "0.3,500", "0.6,10000"],
            TABLE | {"holds": "return_periods", "unit": "g"},
            1,
            "taken as the intens",
        ),
        (["PGA (g),rate %", "0.1,2", "0.3,0.2", "0.6,0.01"], TABLE, 1, ""),
        (["PGA (gal),rate", "0.1,0.02", "0.3,0.002", "0.6,0.0001"], TABLE | {"unit": "g"}, 1, "its heading says gal"),
        (
            ["PGA (g)\tReturn period", "0.1\t50", "0.3\t500", "0.6\t10,000"],
            TABLE | {"holds": "return_periods"},
            1,
            "as 10000",
        ),
    ],
    ids=range(21),
)
def test_the_rates_of_the_chosen_site(tmp_path, lines, keys, scale, words):
    curve, said = hazard(tmp_path, lines, **keys)
    assert curve.rate(GRAVITY * LEVELS) == pytest.approx(scale * RATES)
    assert words in said if words else said == ""


def test_the_period_of_an_xml_curve(tmp_path):
    curve, _ = hazard(tmp_path, files.openquake_xml('IMT="SA" saPeriod="0.3" saDamping="5.0"'))
    assert curve.intensity_measure().period == 0.3


LAUGHS = "<!DOCTYPE nrml [" + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(9)) + "]>"


@pytest.mark.parametrize(
    ("lines", "keys", "words"),
    [
        (files.openquake_csv(), {"site": 7}, "no site '7'.* 3, 1, 1010"),
        (files.openquake_xml(sites=2), {}, "has 2 sites"),
        (files.openquake_xml()[:-1], {}, "damaged or cut short"),
        ([LAUGHS, *files.openquake_xml()[1:]], {}, "declares XML entities"),
        (["<nrml><hazardMap/></nrml>"], {}, "holds hazardMap"),
        ([line.replace("0.1 0.3", "0.3") for line in files.openquake_xml()], {}, "2 levels, but 3 probabilities"),
        (files.usgs_by_site_class(), {"use": "usgs"}, "Choose from: BC, D"),
        (
            ["PGA (g),rate", "n.d.,0.02", "0.3,0.002", "0.6,0.0001"],
            TABLE,
            "line 2: 'PGA .g.' has 'n.d.' where a number",
        ),
        (["SA(0.3),rate", "0.1,0.02", "0.3,0.002"], TABLE, "does not state the unit of 'SA.0.3.'"),
        (["PGA (g),rate (x10^-3)", "0.1,20", "0.3,2"], TABLE, "has a multiplier"),
    ],
    ids=range(10),
)
def test_faults_name_their_cause(tmp_path, lines, keys, words):
    with pytest.raises(seisrel.InputError, match=words):
        hazard(tmp_path, lines, **keys)
