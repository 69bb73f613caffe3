"""Seeded trials that cut and garble a file of each format. It is read or refused, and never crashes the reader."""

import os
from contextlib import suppress

import hazard_files
import network_files as files
import numpy as np
import pytest
import seed_files
from test_pushover_files import SAP, exported, recorders
from test_record_sets import PEER, zipped
from test_workbooks import RECORD, workbook

import seisrel
from support import needs_obspy

pytestmark = pytest.mark.filterwarnings("ignore")
# For a longer search, set this variable to some thousands.
TRIALS = int(os.environ.get("SEISREL_DAMAGE_TRIALS", "24"))
JUNK = [b"", b"\n", b" ", b",", b'"', b"-", b".", b"9" * 30, b"e999", b"NaN", b"0", b"\xff", b"\0", b"x", b"<", b"\t"]
WITH_A_COUNT = [
    *(files.at2, files.asa, files.esm, files.itaca, files.knet, files.csmip_v2, files.renadic, files.cosmos, files.smc),
    *(files.csmip_1992, files.usc_v1, files.usc_v2, files.geonet, files.bhrc, files.afad, files.sgc),
]


def deepsoil():
    return ["300 0.01", *(f"{0.01 * at:.2f} {value:.2f}" for at, value in enumerate(files.GAL))]


def damaged(content, seed):
    """Each with whether it was only cut. Half of the edits fall in the first fifth, where the header is."""
    rng = np.random.default_rng(seed)
    for trial in range(TRIALS):
        if trial % 3 == 0:
            yield content[: rng.integers(len(content))], True
            continue
        edited = content
        for _ in range(rng.integers(1, 4)):
            at = rng.integers(len(content) // rng.choice([1, 5]))
            edited = edited[:at] + JUNK[rng.integers(len(JUNK))] + edited[at + rng.choice([0, 1, 1, 4, 90]) :]
        yield edited, False


def as_bytes(lines):
    return "\n".join(lines).encode() + b"\n"


@pytest.mark.parametrize(
    "writer", [*WITH_A_COUNT, deepsoil, files.cwb, files.seismosignal], ids=lambda one: one.__name__
)
def test_records(tmp_path, writer):
    for trial, (content, is_cut) in enumerate(damaged(as_bytes(writer()), seed=1)):
        (path := tmp_path / str(trial)).write_bytes(content)
        with suppress(seisrel.InputError):
            records = seisrel.read_record(path, **({"unit": "gal"} if writer is deepsoil else {}))
            assert all(np.isfinite(record.acceleration).all() for record in records)
            if is_cut and writer not in (files.cwb, files.seismosignal):
                assert {len(record.acceleration) for record in records} == {300}


@needs_obspy
@pytest.mark.parametrize("file_format", ["MSEED", "SAC", "SACXY"])
def test_binary_records(tmp_path, file_format):
    for trial, (content, is_cut) in enumerate(damaged(seed_files.written([seed_files.trace()], file_format), seed=2)):
        (path := tmp_path / str(trial)).write_bytes(content)
        with suppress(seisrel.InputError):
            (record, *_) = seisrel.read_record(path, sensitivity=seed_files.SENSITIVITY)
            # miniSEED declares a count for each of its records alone.
            assert not is_cut or len(record.acceleration) == 300 or len(content) % 512 == 0


IDA = {"use": "ida_table", "measure": "pga", "unit": "g", "limits": {"a": 0.02}}
PUSH = {"use": "capacity_curve", "storey_heights": "10 m", "floor_masses": "400 t"}
RUNS = [(record, level / 10, level * record / 500) for record in (1, 2, 3) for level in range(1, 7)]
TABLES = {
    "openquake_csv": (hazard_files.openquake_csv(), "hazard", {"use": "openquake", "site": 1}),
    "openquake_xml": (hazard_files.openquake_xml(), "hazard", {"use": "openquake"}),
    "usgs": (hazard_files.usgs_static(), "hazard", {"use": "usgs"}),
    "hazard_table": (
        ["PGA (g);rate", "0,1;0,02", "0,3;0,002", "0,6;0,0001"],
        "hazard",
        {"use": "table", "measure": "pga", "holds": "annual_rates"},
    ),
    "sap2000": (
        [*SAP, "Text\tUnitless\tmm\tKN\tUnitless", *exported(1e3)],
        "structure",
        PUSH | {"displacement": "Displacement", "shear": "BaseForce"},
    ),
    "recorder": (
        recorders()["roof.out"],
        "structure",
        PUSH | {"displacement": {"column": 2, "unit": "m"}, "shear": {"column": 1, "unit": "kN"}},
    ),
    "ida_long": (["record,PGA,drift", *(",".join(map(str, run)) for run in RUNS)], "analysis", IDA),
    "ida_wide": ([f"{level} {drift} {2 * drift} {1.3 * drift}" for _, level, drift in RUNS[:6]], "analysis", IDA),
    "ida_paired": (
        ["Sa,IDR,Sa,IDR", *(f"{level},{drift},{level},{2 * drift}" for _, level, drift in RUNS[:6])],
        "analysis",
        IDA,
    ),
    "counts": (
        ["town,PGA (g),n,failed", "a,0.1,20,1", "b,0.2,30,9", "c,0.4,25,20", "d,0.5,10,9", "Total,,85,39"],
        "analysis",
        {"use": "observations", "measure": "pga", "im": "PGA", "total": "n", "exceed": "failed"},
    ),
    "spectrum": (["T (s),Sa (g)", "0,0.4", "0.2,1.0", "0.5,1.0", "2,0.25"], "spectrum", {"use": "table"}),
}


def check(kind, entry):
    plugin = seisrel.make_plugin(kind, entry)
    problems = list(plugin.check())
    if kind == "structure":
        plugin.build()
    return problems


def try_damaged(folder, content, name, kind, entry, key="file"):
    (folder / name).write_bytes(content)
    assert all(problem.warning for problem in check(kind, entry | {key: str(folder / name)}))
    for trial, (edited, _) in enumerate(damaged(content, seed=3)):
        (path := folder / f"{trial}{name}").write_bytes(edited)
        try:
            check(kind, entry | {key: str(path)})
        except seisrel.InputError as error:
            # A study reports any other exception of a plugin in these words.
            assert "failed on this input" not in str(error)  # noqa: PT017


@pytest.mark.parametrize("name", TABLES)
def test_tables(tmp_path, name):
    lines, kind, entry = TABLES[name]
    try_damaged(tmp_path, as_bytes(lines), "table", kind, entry)


def test_sets(tmp_path):
    (tmp_path / "RSN6_A180.AT2").write_bytes(as_bytes(files.at2()))
    for name, content in (
        ("set.zip", zipped(tmp_path / "whole", PEER).read_bytes()),
        ("book.xlsx", workbook(tmp_path / "whole.xlsx", RECORD[:30]).read_bytes()),
        ("list.csv", as_bytes(["file,dt,unit,factor,channel,npts", *["RSN6_A180.AT2,0.01,g,1.5,1,300"] * 3])),
    ):
        try_damaged(tmp_path, content, name, "ground_motion", {"use": "records"}, key="files")


def test_the_report_of_peer(tmp_path):
    (tmp_path / "RSN6_A180.AT2").write_bytes(as_bytes(files.at2()))
    for trial, (content, _) in enumerate(damaged(as_bytes(PEER["_SearchResults.csv"]), seed=4)):
        (path := tmp_path / f"{trial}.csv").write_bytes(content)
        problems = check("ground_motion", {"use": "records", "files": [str(tmp_path / "RSN6_A180.AT2"), str(path)]})
        assert problems, "Either its factors are applied and said, or its fault is."
