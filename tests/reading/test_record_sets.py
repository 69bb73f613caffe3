"""Folders, zip archives and lists of records."""

import json
import struct
import zipfile

import network_files as files
import numpy as np
import pytest
from network_files import GAL

import seisrel
from seisrel.api import spectral_acceleration
from support import ROOT, cli, refusal, run, small_study, warnings_of, write_study

HEADINGS = (
    "Result ID, Record Sequence Number, Scale Factor, Earthquake Name, Initial-search Scale Factor, "
    "Horizontal-1 Acc. Filename, Horizontal-2 Acc. Filename, Vertical Acc. Filename"
)
REPORT = [
    "",
    " PEER Ground Motion Database, Time Series Search Report",
    "Scale Factor Min:, 0.0",
    " -- Summary of Metadata of Selected Records --",
    HEADINGS,
    '1, 6, 0.5, "Valley, 02", 9.0, RSN6_A180.AT2, RSN6_A270.AT2 , RSN6_AXXX.AT2  ',
    '2, 77, 1.25, "Hill", 9.0, RSN77_B000.AT2, RSN77_B090.AT2 ,  -----   ',
    "",
    " -- Scaled Spectra used in Search & Scaling --",
    "Period (sec),Target pSa (g)",
    "0.01,0.5",
]
PEER = {
    "_SearchResults.csv": REPORT,
    "_readME.txt": ["These records are unscaled.", "See report 2013/03."],
    "RSN6_A180.AT2": files.at2(),
    "RSN6_A270.at2": files.at2(),
    "RSN6_AXXX.AT2": files.at2(component="XXX"),
    "RSN6_A180.VT2": files.at2(title="VELOCITY TIME SERIES IN UNITS OF CM/S"),
    "RSN6_A180.DT2": files.at2(title="DISPLACEMENT TIME SERIES IN UNITS OF CM"),
    "RSN77_B000.AT2": files.at2(),
}
SAMPLES = files.rows(GAL, "%.2f", 1)


def write(folder, contents):
    for name, lines in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder


def zipped(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, lines in contents.items():
            archive.writestr(name, "\r\n".join(lines) + "\r\n")
    return path


def study(folder, entries, **options):
    return write_study(folder, small_study(ground_motion={"use": "records", "files": entries, **options}, sampler=None))


def records(folder, entries, **options):
    """Each record's step, and its peak over that of the tests' motion."""
    suite = seisrel.load_study(study(folder, entries, **options)).cases[0].setup.ground_motion
    found = map(suite.record, range(suite.size()))
    return {one.label: (one.time_step, round(np.abs(one.acceleration).max() / 8, 4)) for one in found}


@pytest.mark.parametrize("entry", ["peer", "peer.zip", "peer/_SearchResults.csv", "peer/RSN*", "nested"])
def test_peer_delivery(tmp_path, entry):
    write(tmp_path / "peer", PEER)
    write(tmp_path / "nested/a/b", PEER)
    zipped(tmp_path / "peer.zip", {f"x/{name}": lines for name, lines in PEER.items()} | {"__MACOSX/._a.AT2": ["?"]})
    entries = [entry, "peer/_SearchResults.csv"] if "*" in entry else entry
    assert records(tmp_path, entries) == {
        "RSN6_A180.AT2": (0.01, 0.5),
        "RSN6_A270.at2": (0.01, 0.5),
        "RSN77_B000.AT2": (0.01, 1.25),
    }
    said = warnings_of(study(tmp_path, entries))
    for words in (
        "as vertical components: RSN6_AXXX.AT2",
        "as velocity: RSN6_A180.VT2",
        "as displacement: RSN6_A180.DT2",
        "from 0.5 to 1.25, are applied",
        "not in the set: RSN77_B090.AT2",
    ):
        assert words in said
    assert {peak for _, peak in records(tmp_path, entries, peer_factors=False, factor=2).values()} == {2}


def test_each_subfolder_has_its_own_table(tmp_path):
    stronger = PEER | {"_SearchResults.csv": [line.replace("6, 0.5,", "6, 3,") for line in REPORT]}
    zipped(
        tmp_path / "a.zip",
        {f"{name}/{file}": lines for name, peer in (("a", PEER), ("b", stronger)) for file, lines in peer.items()},
    )
    found = records(tmp_path, "a.zip")
    assert (found["a/RSN6_A180.AT2"], found["b/RSN6_A180.AT2"]) == ((0.01, 0.5), (0.01, 3))


def test_a_pattern_takes_any_letter_case_and_no_factors(tmp_path):
    write(tmp_path / "peer", PEER)
    assert records(tmp_path, "peer/RSN6_A??0.AT2") == {"RSN6_A180.AT2": (0.01, 1), "RSN6_A270.at2": (0.01, 1)}
    assert "peer/_SearchResults.csv are not applied" in warnings_of(study(tmp_path, "peer/RSN6_A??0.AT2"))


OWN = {"a.txt": (0.02, 0.5), "b.txt EW": (0.01, 2.0)}
THREE = ["NS,EW,UD", *(f"{value / 2:.3f},{value:.2f},{value / 4:.4f}" for value in GAL)]


@pytest.mark.parametrize(
    "listing",
    [
        ["file,dt,unit,factor,channel", "a.txt,0.02,gal,0.5,", "b.txt,0.01,mm/s2,20,EW"],
        ["Mi lista", "Archivo;Paso (ms);Unidad;Factor de escala;Canal", "A;20;GAL;0,5;", "B.TXT;10;mm/s2;20;2"],
        ["record dt unit SF channel", "a.txt 0.02 gal 0.5 -", "b.txt 0.01 mm/s2 20 EW"],
        [
            "file   channel  dt    unit   factor (%)",
            "a.txt           0.02  gal    50",
            "b.txt  EW       0.01  mm/s2  2000",
        ],
    ],
)
def test_a_list_gives_each_record_its_options(tmp_path, listing):
    write(tmp_path / "set", {"a.txt": SAMPLES, "b.txt": THREE, "list.csv": listing})
    assert records(tmp_path, "set/list.csv") == OWN
    assert records(tmp_path, "set/*") == OWN


def test_entries_and_lists_of_values_in_the_study(tmp_path):
    write(tmp_path, {"a.txt": SAMPLES, "b.txt": THREE, "names.txt": ["a.txt"]})
    second = {"file": "b.txt", "time_step": "0.01 s", "unit": "mm/s2", "factor": 20, "channel": "EW"}
    assert records(tmp_path, ["names.txt", second], time_step="0.02 s", unit="gal", factor=0.5) == OWN
    by_position = {"time_step": ["0.02 s", "0.01 s"], "unit": ["gal", "mm/s2"], "factor": [0.5, 20], "channel": "EW"}
    assert records(tmp_path, ["a.txt", "b.txt"], **by_position) == OWN
    assert "2 values of time_step for 1 entries" in refusal(study(tmp_path, "a.txt", **by_position))


@pytest.mark.parametrize(
    ("listing", "words"),
    [
        (["file,dt", "a.txt,0.01", "lost.txt,0.01"], "list.csv, line 3: there is no file 'lost.txt'"),
        (["file,dt", "a.txt,fast"], "list.csv, line 2: 'dt' has 'fast'"),
        (["a.txt 0.01"], "list.csv, line 1: no heading says"),
        (["file,dt,npts", "a.txt,0.01,400"], "has 300 samples, but its list declares 400"),
    ],
)
def test_faults_of_a_list(tmp_path, listing, words):
    write(tmp_path, {"a.txt": SAMPLES, "list.csv": listing})
    assert words in refusal(study(tmp_path, "list.csv", unit="gal"))


def test_a_folder_never_leaves_out_a_damaged_record(tmp_path):
    write(tmp_path / "set", {"a.AT2": files.at2(), "b.AT2": files.at2()[:30], "c.txt": [*SAMPLES[:99], "?", "1.5"]})
    write(tmp_path / "set", {"d.AT2": files.at2()[:2]})
    refused = refusal(study(tmp_path, "set"))
    assert "b.AT2: the header declares 300" in refused
    assert "d.AT2" in refused
    assert "c.txt: line 100 has '?'" in refused


def test_what_a_folder_holds_beside_its_records_is_listed(tmp_path):
    write(tmp_path / "set", {"a_acc.txt": SAMPLES, "a_vel.txt": SAMPLES, "old/b.txt": SAMPLES, "notes.md": ["1", "2"]})
    (tmp_path / "set/map.png").write_bytes(b"\x89PNG\0\0\1")
    assert list(records(tmp_path, "set", unit="gal", time_step="0.01 s")) == ["a_acc.txt"]
    said = warnings_of(study(tmp_path, "set", unit="gal", time_step="0.01 s"))
    assert all(words in said for words in ("name: a_vel.txt", "not searched: old/", "is found: map.png, notes.md"))


def test_a_study_follows_the_files_of_its_folder_and_list(tmp_path):
    write(tmp_path / "set", {"a.AT2": files.at2()})
    write(tmp_path, {"b.txt": SAMPLES, "list.csv": ["file,dt,unit", "b.txt,0.01,gal"]})
    loaded = seisrel.load_study(study(tmp_path, ["set", "list.csv"]))
    write(tmp_path, {"b.txt": SAMPLES[:150]})
    assert loaded.workspace.edited_data() == [tmp_path / "b.txt"]
    write(tmp_path / "set", {"c.AT2": files.at2()})
    assert {row["record"] for row in run(loaded, tmp_path / "out").runs()} == {"a.AT2", "b.txt", "c.AT2"}


def test_an_archive_that_expands_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    content = bytearray(zipped(tmp_path / "a.zip", {"a.AT2": files.at2()}).read_bytes())
    size_in_directory = content.rindex(b"PK\x01\x02") + 24
    for declared, words in ((600 * 10**6, "unpacks to 600 MB, and the limit is 500 MB"), (100, "is damaged")):
        struct.pack_into("<I", content, size_in_directory, declared)
        (tmp_path / f"{declared}.zip").write_bytes(content)
        assert words in refusal(study(tmp_path, f"{declared}.zip"))


def test_an_archive_writes_nothing(tmp_path):
    (work := tmp_path / "work").mkdir()
    zipped(work / "a.zip", {"../escaped.AT2": files.at2(), f"{tmp_path}/absolute.AT2": files.at2()})
    assert len(run(study(work, "a.zip"), work / "out").runs()) == 4
    assert {path.name for path in (*tmp_path.iterdir(), *work.iterdir())} == {"work", "a.zip", "study.yaml", "out"}


def test_the_command_on_a_set(tmp_path):
    archive = zipped(tmp_path / "peer.zip", PEER)
    shown = cli("record", archive, "--periods", "0.5", "--plot", tmp_path / "spectra.svg")
    rows = [line.split() for line in shown.stdout.splitlines()]
    assert ["RSN77_B000.AT2", "90", "peer_at2", "g", "300", "0.01", "1.25", "1.02"] in rows
    assert ["RSN6_A180.VT2", "velocity"] in rows
    assert "median" in (tmp_path / "spectra.svg").read_text(encoding="utf-8")

    found = json.loads(cli("record", archive, "--periods", "0.5", "--json").stdout)
    (unscaled,) = seisrel.read_record(write(tmp_path, {"a": files.at2()}) / "a")
    assert found["median_sa"] == pytest.approx(0.5 * spectral_acceleration(unscaled, [0.5]))
    assert ([one["factor"] for one in found["channels"]], len(found["left_out"])) == ([0.5, 0.5, 1.25], 4)


def test_the_command_shows_a_faulty_set_and_fails(tmp_path):
    write(tmp_path, {"a.AT2": files.at2(), "b.txt": SAMPLES})
    shown = cli("record", tmp_path / "a.AT2", tmp_path / "b.txt")
    assert (shown.exit_code, "a.AT2" in shown.stdout, "b.txt does not state" in shown.stderr) == (2, True, True)


def test_the_manuals_set(tmp_path):
    page = (ROOT / "docs/records.md").read_text(encoding="utf-8")
    entry, listing = (page.split(f"```{language}\n")[1].split("```")[0] for language in ("yaml", "csv"))
    zipped(tmp_path / "PEERNGARecords.zip", PEER)
    in_g = [f"{value / 1000:.5f},{value / 2000:.6f}" for value in GAL]
    write(
        tmp_path,
        {"more_records/a": files.at2(), "list.csv": [listing], "station.txt": THREE, "sct.txt": ["a,b", *in_g]},
    )
    write(tmp_path, {"north.txt": files.rows(GAL / 1000, "%.5f", 1)})
    text = "version: 1\nstructure: {use: oscillator, period: 1 s, height: 3 m, yield_coefficient: 0.2}\n" + entry
    assert seisrel.load_study(write_study(tmp_path, text)).cases[0].setup.ground_motion.size() == 7
