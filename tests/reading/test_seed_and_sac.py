"""miniSEED and SAC, through ObsPy."""

import json
import sys

import numpy as np
import pytest
from network_files import GAL
from seed_files import COUNTS, SENSITIVITY, station_xml, trace, written

import seisrel
from support import cli, needs_obspy

pytestmark = [needs_obspy, pytest.mark.filterwarnings("ignore")]
MOTION = (GAL - GAL.mean()) / 100


def read(folder, content, xml=None, **options):
    (folder / "record").write_bytes(content)
    if xml is not None:
        (folder / "station.xml").write_text(xml, encoding="utf-8")
        options["stationxml"] = str(folder / "station.xml")
    return seisrel.read_record(folder / "record", **options)


@pytest.mark.parametrize("file_format", ["MSEED", "SAC", "SACXY"])
def test_counts_need_a_sensitivity(tmp_path, file_format):
    content = written([trace()], file_format)
    for options in ({}, {"unit": "cm/s^2"}):
        with pytest.raises(seisrel.InputError, match=r"raw counts.*--stationxml.*--sensitivity"):
            read(tmp_path, content, **options)
    for options in (
        {"sensitivity": SENSITIVITY},
        {"xml": station_xml({"HNE": 0})},
        {"xml": station_xml({"HNE": 0}, "nm/s**2", SENSITIVITY / 1e9)},
    ):
        (record,) = read(tmp_path, content, **options)
        assert (record.time_step, record.acceleration) == (0.01, pytest.approx(MOTION, abs=1 / SENSITIVITY))


def test_a_folder_finds_its_station_and_its_vertical(tmp_path):
    for code in ("HN1", "HN2", "HN3", "BHZ"):
        (tmp_path / f"{code}.mseed").write_bytes(written([trace(code)]))
    (tmp_path / "XX.xml").write_text(station_xml({"HN1": -90, "HN2": 0, "HN3": 0}), encoding="utf-8")
    found = json.loads(cli("record", tmp_path, "--json").stdout)
    assert [(one["name"], one["unit"]) for one in found["channels"]] == [("HN2", "counts"), ("HN3", "counts")]
    assert [one["file"] for one in found["left_out"]] == ["BHZ.mseed", "HN1.mseed"]
    assert len(json.loads(cli("record", tmp_path, "--json", "--channel", "HN3").stdout)["channels"]) == 1


def test_values_need_their_unit(tmp_path):
    content = written([trace(code, GAL + 0.001) for code in ("HNE", "HNZ")])
    with pytest.raises(seisrel.InputError, match="does not state its unit"):
        read(tmp_path, content)
    records = read(tmp_path, content, xml=station_xml({"HNE": 0, "HNZ": -90}), unit="gal")
    assert [record.channel for record in records] == ["HNE", "HNZ"]
    assert 100 * records[0].acceleration == pytest.approx(GAL + 0.001)


def test_the_units_of_sac(tmp_path):
    (record,) = read(tmp_path, written([trace(data=1e7 * GAL, idep=8)], "SAC"))
    assert 100 * record.acceleration == pytest.approx(GAL, rel=1e-6)  # SAC holds single precision
    with pytest.raises(seisrel.InputError, match="too small for that"):
        read(tmp_path, written([trace(data=GAL, idep=8)], "SAC"))
    with pytest.raises(seisrel.InputError, match="holds velocity"):
        read(tmp_path, written([trace(data=GAL, idep=7)], "SAC"), unit="gal")


def test_gaps_are_named_or_bridged(tmp_path):
    content = written([trace(data=COUNTS[:100]), trace(data=COUNTS[103:], delay=1.03)])
    with pytest.raises(seisrel.InputError, match=r"HNE has 1 gap: 0.03 s from 1 s \(2020-01-01T00:00:01"):
        read(tmp_path, content, sensitivity=SENSITIVITY)
    with pytest.warns(UserWarning, match="1 gap.*bridged"):
        (record,) = read(tmp_path, content, sensitivity=SENSITIVITY, format={"use": "miniseed", "gaps": "interpolate"})
    assert np.diff(record.acceleration[103:]) == pytest.approx(np.diff(MOTION[103:]), abs=1 / SENSITIVITY)


@pytest.mark.parametrize(
    ("content", "xml", "words"),
    [
        (lambda: written([trace()])[:700], None, "cut short"),
        (lambda: written([trace()], "SAC")[:900], None, "cut short"),
        (lambda: written([trace(), trace(data=-COUNTS, delay=1)]), None, "overlap at 1 s"),
        (lambda: written([trace()]), station_xml({"HNE": 0}, "M/S"), "holds velocity"),
        (lambda: written([trace()]), station_xml({"HNN": 0}), "sensitivity for XX.TEST..HNE at 2020"),
        (lambda: written([trace()]), '<!DOCTYPE a [<!ENTITY b "c">]><FDSNStationXML/>', "declares XML entities"),
    ],
    ids=range(6),
)
def test_faults_name_their_cause(tmp_path, content, xml, words):
    with pytest.raises(seisrel.InputError, match=words):
        read(tmp_path, content(), xml)


def test_without_obspy_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    content = written([trace()])
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(seisrel.InputError, match=r'pip install "\.\[obspy\]"'):
        read(tmp_path, content, sensitivity=SENSITIVITY)
