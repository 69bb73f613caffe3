"""A study never takes a vertical channel unasked."""

import network_files as files
import pytest

import seisrel
from support import needs_records, refusal, run, small_study, warnings_of, write_study


def study_of(folder, contents, **options):
    for name, lines in contents.items():
        (folder / name).write_text("\n".join(lines))
    return write_study(
        folder, small_study(ground_motion={"use": "records", "files": list(contents), **options}, sampler=None)
    )


def taken(folder, contents, **options):
    suite = seisrel.load_study(study_of(folder, contents, **options)).cases[0].setup.ground_motion
    return [suite.record(index).label for index in range(suite.size())]


@pytest.mark.parametrize(
    ("channel", "labels"),
    [
        (None, ["a N90W", "a S00E"]),
        ("s00e", ["a S00E"]),
        (["V", "N90W"], ["a N90W", "a +V"]),
        ("vertical", ["a +V"]),
        (3, ["a S00E"]),
    ],
)
def test_channels_are_chosen_by_name(tmp_path, channel, labels):
    assert taken(tmp_path, {"a": files.asa()}, **{"channel": channel} if channel else {}) == labels


def test_a_channel_answers_to_its_orientation(tmp_path):
    assert taken(tmp_path, {"a": files.csmip_v2()}, channel=360) == ["a Chan 1: 360 Deg"]
    assert "Choose from: N90W, +V, S00E" in refusal(study_of(tmp_path, {"a": files.asa()}, channel="N45E"))


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("v", files.at2(component="UP")),
        ("v", files.at2(component="DWN (USGS STATION 117)")),
        ("v", files.esm(stream="HNZ")),
        ("v", files.knet("U-D")),
        ("v", files.knet("6")),
        ("v", files.cosmos(azimuth=400)),
        ("v", files.smc(tilt=0)),
        ("RSN6_ELC-UP.txt", ["Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
        ("kobe_UD_scaled.txt", ["Record 123", "Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
        ("v", ["Componente: Vertical", "Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
        ("v", ["dt = 0.01", "accZ (gal)", *files.rows(files.GAL, "%.2f", 1)]),
        ("v", files.usc_v2("VERT")),
        ("v", files.at2(component="ZUP")),
        ("v", ["Kobe 1995 UD component", "Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
        ("KobeUD.txt", ["Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
        ("TCU065V.txt", ["Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
        ("RSN1787_HECTOR_HECVER.txt", ["Units: gal", "dt = 0.01", *files.rows(files.GAL, "%.2f", 1)]),
    ],
)
def test_a_vertical_file_is_left_out_unless_asked_for(tmp_path, name, lines):
    assert taken(tmp_path, {name: lines, "h": files.at2()}) == ["h"]
    assert "only vertical" in refusal(study_of(tmp_path, {name: lines}))
    assert taken(tmp_path, {name: lines}, channel="vertical") == [name]


def test_unnamed_columns_must_be_chosen(tmp_path):
    lines = [f"{0.01 * i:.2f} {x:.2f} {-x / 2:.2f} {x / 4:.2f}" for i, x in enumerate(files.GAL)]
    assert "does not say which are horizontal" in refusal(study_of(tmp_path, {"a": lines}, unit="gal"))
    assert taken(tmp_path, {"a": ["t UD NS EW", *lines]}, unit="gal") == ["a NS", "a EW"]


def test_a_vertical_that_comes_first_is_left_out_and_named(tmp_path):
    assert taken(tmp_path, {"a": files.cwb()}) == ["a N", "a E"]
    assert "Left out as vertical components: a U." in warnings_of(study_of(tmp_path, {"a": files.cwb()}))
    assert "position, U, is vertical" in warnings_of(study_of(tmp_path, {"a": files.cwb()}, channel=[1, 2]))


@pytest.mark.parametrize("titles", [["Treasure Island vertical array", "Component: 90"], ["Near-fault velocity pulse"]])
def test_a_title_does_not_lose_a_horizontal(tmp_path, titles):
    lines = [*titles, *files.rows(files.GAL, "%.2f", 1)]
    assert taken(tmp_path, {"denver_setup.txt": lines}, unit="gal", time_step="0.01 s") == ["denver_setup.txt"]


def test_runs_and_report_name_file_and_channel(tmp_path):
    result = run(study_of(tmp_path, {"a.191": files.asa()}), tmp_path / "out")
    assert [(row["record"], row["channel"]) for row in result.runs()[::2]] == [("a.191", "N90W"), ("a.191", "S00E")]
    page = result.report.read_text(encoding="utf-8")
    assert all(words in page for words in ("Response spectra, 5 % damping", "a.191 S00E: Acceleration against Time"))


@needs_records
def test_the_p695_sets():
    far, near = (
        seisrel.make_plugin("ground_motion", {"use": "fema_p695", "set": s}) for s in ("far_field", "near_field")
    )
    normalised = seisrel.make_plugin("ground_motion", {"use": "fema_p695", "normalised": True})
    assert (far.size(), near.size()) == (44, 56)
    # FEMA P695's first pair, Beverly Hills, peaks at 0.52 g as recorded and at 0.34 g once normalised.
    peaks = [abs(suite.record(1).acceleration).max() / 9.80665 for suite in (far, normalised)]
    assert peaks == pytest.approx([0.52, 0.34], abs=0.005)
