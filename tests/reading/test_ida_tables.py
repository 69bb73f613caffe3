"""Every layout of one incremental dynamic analysis gives the same capacities."""

import numpy as np
import pytest

import seisrel
from seisrel.api import GRAVITY

LEVELS = np.array([0.1, 0.2, 0.4, 0.6, 0.9, 1.3])
CAPACITIES = np.array([0.5, 1.1, 0.3, 0.75, 0.62])
# Straight curves, which reach the limit of 0.02 at those capacities.
DRIFTS = 0.02 * LEVELS[:, None] / CAPACITIES
NAMES = [f"GM{number}" for number in range(1, 6)]
STATISTICS = np.column_stack([np.median(DRIFTS, axis=1), DRIFTS.std(axis=1, ddof=1)])
RUNS = [(name, level, DRIFTS[row, at]) for at, name in enumerate(NAMES) for row, level in enumerate(LEVELS)]


def table(folder, headings, rows, **keys):
    lines = [",".join(cell if isinstance(cell, str) else f"{cell:.9g}" for cell in row) for row in (headings, *rows)]
    (folder / "ida.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    entry = {"use": "ida_table", "file": str(folder / "ida.csv"), "measure": "pga", "unit": "g", "limits": {"a": 0.02}}
    return seisrel.make_plugin("analysis", entry | keys)


def capacities(analysis):
    return [trace.bracket(0)[2] / GRAVITY for trace in analysis.traces()]


def said(analysis):
    return " ".join(problem.cause for problem in analysis.check())


def pairs(order, levels=LEVELS[:, None] + 0 * DRIFTS):
    return np.stack([levels, 0.02 * levels / CAPACITIES][::order], axis=2).reshape(len(levels), -1)


OWN_LEVELS = LEVELS[:, None] * [1, 1.1, 0.9, 1.2, 0.8]


@pytest.mark.parametrize(
    ("headings", "rows", "words"),
    [
        (["PGA", *NAMES], np.column_stack([LEVELS, DRIFTS]), ""),
        (["PGA", *"12345"], np.column_stack([LEVELS, DRIFTS]), ""),
        ([*NAMES, "IM [g]"], np.column_stack([DRIFTS, LEVELS]), ""),
        ([], np.column_stack([DRIFTS, LEVELS]), "column 6 is taken as the intensities"),
        (["PGA", *NAMES, "Median", "Std. dev."], np.column_stack([LEVELS, DRIFTS, STATISTICS]), "Median, Std. dev."),
        ([], np.column_stack([LEVELS, DRIFTS, STATISTICS]), "statistic of the records: column 7, column 8"),
        (["step", "note", "IM", *NAMES], [(str(at), "ok", LEVELS[at], *DRIFTS[at]) for at in range(6)], "text: note"),
        ([f"{what} {name}" for name in NAMES for what in ("PGA", "drift")], pairs(1), ""),
        (["IDR", "IM"] * 5, pairs(-1, OWN_LEVELS), ""),
        ([], pairs(1), "with the intensity first"),
        (["1", "", "2", "", "3", "", "4", "", "5", ""], pairs(-1), "second"),
        (["record", "pga_g", "drift"], RUNS, ""),
        (["max_drift", "GM id", "PGA"], [(drift, name[2], level) for name, level, drift in RUNS][::-1], ""),
        ([], [(name[2], level, drift) for name, level, drift in RUNS], "taken as the intensities"),
        (["PGA", "drift"], [run[1:] for run in RUNS], "wherever the intensity falls"),
        (["record", *LEVELS], [(name, *DRIFTS[:, at]) for at, name in enumerate(NAMES)], ""),
        (["PGA", *NAMES, "Scale factor"], np.column_stack([LEVELS, DRIFTS, 3 * LEVELS]), "a record: Scale factor"),
        (["PGA", *NAMES, "DS2"], np.column_stack([LEVELS, DRIFTS, 0 * LEVELS + 0.02]), "a record: DS2"),
        (["PGA (g)", *LEVELS], [(str(at + 1), *DRIFTS[:, at]) for at in range(5)], "left out: PGA (g)"),
        (["record", "PGA", "drift"], [*RUNS, *(("Median", level, level / 31) for level in LEVELS)], "records: Median"),
        (
            [cell for name in (*NAMES, "Median") for cell in (name, "")],
            np.column_stack([pairs(1), LEVELS, STATISTICS[:, 0]]),
            "records: Median",
        ),
    ],
    ids=range(21),
)
def test_layouts(tmp_path, headings, rows, words):
    analysis = table(tmp_path, headings, rows)
    assert sorted(capacities(analysis)) == pytest.approx(sorted(CAPACITIES))
    assert words in said(analysis) if words else said(analysis) == ""


def test_pairs_that_cannot_be_told_are_asked_about(tmp_path):
    with pytest.raises(seisrel.InputError, match="an intensity and a demand for each record"):
        table(tmp_path, [], pairs(1, OWN_LEVELS)).traces()
    assert capacities(table(tmp_path, [], pairs(-1, OWN_LEVELS), layout="paired", intensity=2)) == pytest.approx(
        CAPACITIES
    )


def test_a_long_table_with_several_demands_and_buildings(tmp_path):
    rows = [(building, *run, 7 * run[2]) for building in "AB" for run in RUNS]
    rows[-2] = (*rows[-2][:3], 0.5, 0.5)
    headings = ["building", "record", "PGA", "drift", "roof displacement"]
    with pytest.raises(seisrel.InputError, match="Name it under `demand`"):
        table(tmp_path, headings, rows).traces()
    with pytest.raises(seisrel.InputError, match="'building' parts each record's rows"):
        table(tmp_path, headings, rows, demand="drift").traces()
    with pytest.raises(seisrel.InputError, match=r"GM5 has two demands at the intensity 0\.9"):
        table(tmp_path, headings[1:], [row[1:] for row in rows], demand="drift").traces()
    assert capacities(table(tmp_path, headings, rows, demand="drift", where={"building": "A"})) == pytest.approx(
        CAPACITIES
    )


def test_collapses_in_a_long_table_are_those_of_the_wide_one(tmp_path):
    """GM2 collapses at 0.9 g, so its capacity is midway from 0.6 g."""
    standing = [run for run in RUNS if run[0] != "GM2" or run[1] < 0.9]
    flagged = [(*run, "False") for run in standing] + [("GM2", 0.9, 0.001, "True")]
    expected = pytest.approx([0.5, 0.75, 0.3, 0.75, 0.62])
    assert capacities(table(tmp_path, ["record", "PGA", "drift"], standing)) == expected
    assert (
        capacities(table(tmp_path, ["record", "PGA", "drift"], [*standing, ("GM2", 0.9, "inf")], ends="unknown"))
        == expected
    )
    assert capacities(table(tmp_path, ["record", "PGA", "drift", "collapsed"], flagged, ends="unknown")) == expected
    assert "1 of 5 curves end below the last limit" in said(table(tmp_path, ["record", "PGA", "drift"], standing))
    assert capacities(table(tmp_path, ["record", "PGA", "drift"], standing, ends="unknown"))[1] == np.inf


def test_limits_beside_percentages_are_doubted(tmp_path):
    rows = [(name, level, 100 * drift) for name, level, drift in RUNS]
    assert "in per cent" in said(table(tmp_path, ["record", "PGA", "drift (%)"], rows))


def test_columns_of_another_kind_are_not_records(tmp_path):
    headings = ["PGA", *(f"{name} {kind}" for name in NAMES for kind in ("drift", "PFA"))]
    rows = np.column_stack([LEVELS, np.stack([DRIFTS, 5 * DRIFTS], axis=2).reshape(6, -1)])
    with pytest.raises(seisrel.InputError, match="several kinds: drift, pfa"):
        table(tmp_path, headings, rows).traces()
    assert capacities(table(tmp_path, headings, rows, demand="drift")) == pytest.approx(CAPACITIES)
    with pytest.raises(seisrel.InputError, match="'column 2' differs more than tenfold"):
        table(tmp_path, [], np.column_stack([np.arange(1, 7), LEVELS, DRIFTS])).traces()


@pytest.mark.parametrize(("filling", "form"), [("0", "{}\t"), ("", "{:<14}")])
def test_a_curve_that_ends_in_zeros_or_in_aligned_blanks(tmp_path, filling, form):
    analysis = table(tmp_path, ["PGA", *NAMES], np.column_stack([LEVELS, DRIFTS]))
    rows = [line.split(",") for line in analysis.file.read_text(encoding="utf-8").splitlines()]
    rows[-1][2] = rows[-2][2] = filling
    analysis.file.write_text("\n".join("".join(map(form.format, row)) for row in rows), encoding="utf-8")
    assert capacities(analysis) == pytest.approx([0.5, 0.75, 0.3, 0.75, 0.62])


def test_a_median_that_is_named_above_the_headings(tmp_path):
    names = [cell for name in (*NAMES, "Median") for cell in (name, "")]
    analysis = table(
        tmp_path, names, [["PGA (g)", "drift"] * 6, *np.column_stack([pairs(1), LEVELS, STATISTICS[:, 0]])]
    )
    assert capacities(analysis) == pytest.approx(CAPACITIES)


def test_real_names_are_records(tmp_path):
    names = ["B-POE270", "Poe Road", "SF Presidio", "Kobe (JMA)", "Chi-Chi (TCU065)"]
    assert capacities(table(tmp_path, ["PGA", *names], np.column_stack([LEVELS, DRIFTS]))) == pytest.approx(CAPACITIES)
    headings = [f"{what} {name}" for name in names for what in ("PGA", "drift")]
    assert capacities(table(tmp_path, headings, pairs(1))) == pytest.approx(CAPACITIES)
    odd = table(tmp_path, ["PGA", *NAMES[:4], "IDA50"], np.column_stack([LEVELS, DRIFTS]))
    assert "not named like the others: IDA50" in said(odd)


def test_two_directions_are_not_one_curve(tmp_path):
    rows = [(name, side, level * scale, drift) for side, scale in (("X", 1), ("Y", 1.1)) for name, level, drift in RUNS]
    with pytest.raises(seisrel.InputError, match="'dir' parts each record's rows into several curves"):
        table(tmp_path, ["record", "dir", "PGA", "drift"], rows).traces()
