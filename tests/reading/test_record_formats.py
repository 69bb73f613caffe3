import itertools
import json

import network_files as files
import numpy as np
import pytest
from network_files import GAL, STEP

import seisrel
from seisrel.study.standalone import Reader, read_any_channels
from support import RECORDS, cli, needs_shared, read_rows

FORMATS = [
    files.at2,
    files.asa,
    files.esm,
    files.itaca,
    files.knet,
    files.csmip_v2,
    files.renadic,
    files.cosmos,
    files.smc,
    files.csmip_1992,
    files.usc_v1,
    files.usc_v2,
    files.geonet,
    files.bhrc,
    files.afad,
    files.sgc,
]
EVERY_FORMAT = pytest.mark.parametrize("writer", FORMATS, ids=lambda writer: writer.__name__)


def read(folder, lines, encoding="ascii", newline="\n"):
    (folder / "record").write_bytes(newline.join(lines).encode(encoding))
    return seisrel.read_record(folder / "record")


def assert_is_the_motion(record, mean=0.0):
    assert record.time_step == pytest.approx(STEP)
    assert 100 * record.acceleration == pytest.approx(GAL - mean, abs=0.05)  # RENADIC prints 0.001 g/10


def expected_files():
    rows = read_rows(RECORDS / "expected.csv") if RECORDS.is_dir() else []
    return [
        pytest.param(name, list(group), id=name) for name, group in itertools.groupby(rows, lambda row: row["file"])
    ]


@needs_shared
@pytest.mark.parametrize(("name", "rows"), expected_files())
def test_real_files(name, rows):
    _, _, _, _, _, step, unit, *_, note = rows[0].values()
    given = {"unit": unit} if "unit" in note else {}
    given |= {"time_step": f"{step} s"} if "neither dt" in note else {}
    records, _ = read_any_channels(RECORDS / name, Reader().record_options(**given))
    assert [len(record.acceleration) for record in records] == [int(row["npts"]) for row in rows]
    assert [record.time_step for record in records] == pytest.approx([float(step)] * len(rows), rel=1e-6)
    peaks = [abs(record.acceleration).max() for record in records]
    assert peaks == pytest.approx([float(row["peak_abs_m_s2"]) for row in rows], rel=2e-6)  # seven digits


@EVERY_FORMAT
@pytest.mark.parametrize(
    ("encoding", "newline"), [("ascii", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\r\n"), ("ascii", "\n\n")]
)
def test_every_format_is_recognised_by_content(tmp_path, writer, encoding, newline):
    assert_is_the_motion(read(tmp_path, writer(), encoding, newline)[0], GAL.mean() * (writer is files.knet))


@EVERY_FORMAT
def test_a_file_cut_anywhere_is_refused_or_whole(tmp_path, writer):
    lines = writer()
    for length in range(1, len(lines) - 1, 2):
        try:
            records = read(tmp_path, lines[:length])
        except seisrel.InputError:
            continue
        assert [len(record.acceleration) for record in records] == [300] * len(records)


@EVERY_FORMAT
@pytest.mark.parametrize("damage", ["NaN", "*******", "x"])
def test_a_damaged_sample_is_refused_with_its_line(tmp_path, writer, damage):
    lines = writer()
    # The velocity and displacement of a Volume 2 are not read.
    at = {files.csmip_v2: 20, files.usc_v2: 40}.get(writer, len(lines) - 5)
    lines[at] = damage.rjust(7) + lines[at][7:]
    with pytest.raises(seisrel.InputError, match=f"line {at + 1} "):
        read(tmp_path, lines)


@pytest.mark.parametrize(
    "lines",
    [
        files.at2("300    0.0100    NPTS, DT"),
        files.at2("NPTS=  300, DT= .01000 SEC", "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz"),
        files.asa(rate="200", interval="0.005", decimation=2),
        files.renadic(paired=False),
        files.csmip_1992(sampled=""),
        files.geonet(corrected=False),
        files.cwb(),
        files.seismosignal(),
        ["Near-fault velocity pulse", *files.at2()[1:]],
        files.cosmos("Velocity data") + files.cosmos(),
    ],
)
def test_variations_within_a_format(tmp_path, lines):
    assert_is_the_motion(read(tmp_path, lines)[0])


@pytest.mark.parametrize(
    ("lines", "plugin", "scales", "vertical"),
    [
        (files.csmip_1992(), "csmip_v1", {"CHAN 1: 90 DEG": 1, "CHAN 2: UP": 0.5}, 1),
        (files.usc_v1(component=" UP"), "usc", {"UP": 1}, 0),
        (files.usc_v2("DOWN"), "usc", {"DOWN": 1}, 0),
        (files.geonet(), "geonet", {"N10E": 1, "N80W": -1, "Up": 0.5}, 2),
        (files.bhrc(), "bhrc", {"L": 1, "V": 0.5, "T": -1}, 1),
        (files.afad(), "afad", {"N-S": 1, "E-W": -0.5, "U-D": 0.25}, 2),
        (files.cwb(), "cwb", {"U": 1, "N": -0.5, "E": 0.25}, 0),
        (files.sgc(), "text", {"EW": 1, "VER": 0.5, "NS": -1}, 1),
    ],
)
@pytest.mark.filterwarnings("error")
def test_each_channel_of_a_network_and_its_vertical(tmp_path, lines, plugin, scales, vertical):
    records = read(tmp_path, lines)
    assert [record.channel for record in records] == list(scales)
    for record, scale in zip(records, scales.values(), strict=True):
        assert 100 * record.acceleration == pytest.approx(scale * GAL, abs=0.05)  # Volume 1 prints 0.001 g/10
    channels = Reader().record_options(format=plugin).channels(tmp_path / "record")
    assert [channel.vertical for channel in channels] == [at == vertical for at in range(len(scales))]


def test_geonet_velocity_starts_on_a_line_of_its_own(tmp_path):
    with pytest.warns(UserWarning, match="peak"):
        assert [len(record.acceleration) for record in read(tmp_path, files.geonet(count=15))] == [15] * 3


def test_a_record_from_film_is_interpolated(tmp_path):
    times = np.cumsum(np.random.default_rng(1).integers(3, 8, 600)) / 1000
    with pytest.warns(UserWarning, match="600 samples are at uneven times"):
        (record,) = read(tmp_path, files.usc_v1(times - times[0], 300 * np.sin(2 * np.pi * (times - times[0]))))
    # A chord of 7 ms misses a sine of 1 Hz and 3 m/s² by 0.7 mm/s², and the file's rounding adds 0.5.
    assert record.acceleration[:-1] == pytest.approx(3 * np.sin(2 * np.pi * record.times[:-1]), abs=0.0013)
    assert record.times[-1] == pytest.approx(times[-1] - times[0], abs=record.time_step)


def test_a_file_cut_within_its_last_number_is_refused(tmp_path):
    for lines in (files.at2(), files.itaca()):
        with pytest.raises(seisrel.InputError, match=f"line {len(lines)} ends within a number"):
            read(tmp_path, [*lines[:-1], lines[-1][:-4]])


def test_a_lost_channel_is_noticed(tmp_path):
    without_count = [line.replace("(2 Chns of  2 at Sta)", "") for line in files.csmip_v2()]
    third = max(at for at, line in enumerate(files.bhrc()) if line.startswith("*"))
    for lines, words in (
        (without_count[:70], "cut short"),
        ([*files.bhrc()[:third], *files.bhrc()[third + 1 :]], "a channel whose first line is missing"),
        ([*files.knet()[:-1], files.knet()[-1][:-3]], "ends within a number"),
    ):
        with pytest.raises(seisrel.InputError, match=words):
            read(tmp_path, lines)


def test_asa_channels_of_unequal_length_and_a_rounded_interval(tmp_path):
    records = read(tmp_path, files.asa(counts=(250, 300, 280), rate="256", interval="0.004"))
    assert [(record.channel, len(record.acceleration)) for record in records] == [
        ("N90W", 250),
        ("+V", 300),
        ("S00E", 280),
    ]
    assert 100 * records[1].acceleration == pytest.approx(GAL / 2)
    assert records[0].time_step == 1 / 256


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (files.at2(title="VELOCITY TIME SERIES IN UNITS OF CM/S"), "holds velocity"),
        (files.at2(title="DISPLACEMENT TIME HISTORY IN UNITS OF CM"), "holds displacement"),
        (files.at2(title="ACCELERATION"), "does not state its unit"),
        (files.at2("NPTS= 150, DT= .01"), "two records were joined"),
        (files.esm("VELOCITY", "cm/s"), "holds velocity"),
        (files.esm("ACCELERATION RESPONSE SPECTRUM"), "holds a spectrum"),
        (files.esm(unit="g"), "probably cm/s"),
        (files.itaca("Displacement time series in m"), "holds displacement"),
        (files.cosmos("Velocity data"), "holds velocity"),
        (files.cosmos("Raw acceleration counts"), "counts"),
        (files.smc("3 VELOCITY"), "holds velocity"),
        (files.smc("5 RESPONSE SPECTRA"), "holds response spectra"),
        (files.asa(rate="200", interval="0.02"), "disagree"),
    ],
)
def test_what_is_no_usable_accelerogram_is_named(tmp_path, lines, words):
    with pytest.raises(seisrel.InputError, match=words):
        read(tmp_path, lines)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (files.at2("NPTS= 298, DT= .01"), "all are read"),
        (files.esm(peak=400), "peak of 400"),
        (files.knet("2"), "borehole"),
        ([line.replace("   3.00", "  90.00") for line in files.cwb()], "length of 90 s, but it holds 3 s"),
    ],
)
def test_doubts_are_warnings(tmp_path, lines, words):
    with pytest.warns(UserWarning, match=words):
        assert len(read(tmp_path, lines)[0].acceleration) == 300


@needs_shared
@pytest.mark.parametrize("name", ["RSN1044_Damping5.txt", "SeismoSignal_Imperial_Valley.txt"])
def test_a_spectrum_export_is_refused(name):
    result = cli("record", RECORDS / "formats/seismosignal" / name, "--unit", "g")
    assert (result.exit_code, "holds a spectrum" in result.stderr) == (2, True)


def test_the_json_of_the_contract(tmp_path):
    read(tmp_path, files.csmip_v2())
    channels = json.loads(cli("record", tmp_path / "record", "--periods", "0,1", "--json").stdout)["channels"]
    assert [(c["name"], c["points"], c["time_step"]) for c in channels] == [
        ("Chan 1: 360 Deg", 300, STEP),
        ("Chan 2: Up", 300, STEP),
    ]
    assert [c["pga"] for c in channels] == [c["sa"][0] for c in channels] == pytest.approx([8.0, 4.0])
