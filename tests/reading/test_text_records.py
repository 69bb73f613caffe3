"""Text as people save it gives the clean file's result, or a message that names the cause."""

import numpy as np
import pytest
from network_files import GAL, STEP, rows

import seisrel
from seisrel.api import read_numbers

PAIRS = [f"{STEP * index:.2f} {value:.2f}" for index, value in enumerate(GAL)]


def read(folder, lines, encoding="utf-8", **options):
    (folder / "record.txt").write_bytes("\r\n".join(lines).encode(encoding))
    return seisrel.read_record(folder / "record.txt", **options)


def respelt(separator, decimal=".", lines=PAIRS):
    return [line.replace(".", decimal).replace(" ", separator) for line in lines]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "lines",
    [
        ["Estación Peñón, 1985", "", "Time (s),Acc (cm/s²)", *respelt(",")],
        ["tiempo;aceleración [cm/s2]", *respelt(";", ","), ";", ";"],
        ["t\ta", "s\tgal", *respelt("\t", ",")],
        ["# Units: cm/s/s", *(f"  {line}\r\n" for line in PAIRS)],
        ['"time","acc (gal)"', *(f'"{line}"' for line in respelt('","', ","))],
        ["station;t (s);acc (gal);note", *(f"SCT;{line};ok" for line in respelt(";", ","))],
        ["Units:\u00a0gal", *respelt("\u00a0")],
        ["Units: gal", "dt = 0.01 s", *rows(GAL, "%.2f", 1)],
        ["Units: gal", "Time step (ms): 10", *rows(GAL, "%7.2f", 7)],
    ],
    ids=range(9),
)
def test_ways_of_saving(tmp_path, lines, encoding):
    (record,) = read(tmp_path, lines, encoding)
    assert record.time_step == pytest.approx(STEP)
    assert record.acceleration == pytest.approx(GAL / 100)


@pytest.mark.parametrize(("unit", "factor"), [("g", 1 / 980.665), ("m/s^2", 0.01), ("cm/s2", 1), ("in/s^2", 1 / 2.54)])
def test_one_record_in_any_unit_is_one_answer(tmp_path, unit, factor):
    (record,) = read(tmp_path, rows(GAL * factor, "%.9e", 1), unit=unit, time_step="0.01 s")
    assert record.acceleration == pytest.approx(GAL / 100)


def test_numbers_that_touch():
    assert read_numbers([".1E-02-.2E-02 1.5D+00"]).values.tolist() == [0.001, -0.002, 1.5]


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        (PAIRS, {}, "does not state its unit"),
        (rows(GAL, "%.2f", 1), {"unit": "gal"}, "does not state its time step"),
        (PAIRS, {"unit": "g"}, r"implausible.*probably cm/s\^2"),
        (PAIRS[:100] + PAIRS[101:], {"unit": "gal"}, "uneven: at line 101"),
        ([*PAIRS[:50], "0.50 NaN", *PAIRS[51:]], {"unit": "gal"}, "line 51"),
        ([*PAIRS[:50], "0.50", *PAIRS[51:]], {"unit": "gal"}, "line 51 has 1 value"),
        (["t,a", "about 0.00,0.00", *respelt(",")[1:]], {"unit": "gal"}, "line 2"),
        (PAIRS[:2], {"unit": "gal"}, "too short"),
        (["time,velocity (cm/s)", *respelt(",")], {"unit": "gal"}, "holds velocity"),
        (["Period (s),Sa (g)", "0.1,0.5", "0.2,0.7", "0.3,0.6"], {}, "holds a spectrum"),
        (rows(GAL, "%9.2f", 5), {"unit": "gal", "time_step": "0.01 s"}, "layout: rows"),
        ([""], {}, "empty"),
    ],
)
def test_faults_name_their_cause(tmp_path, lines, options, words):
    with pytest.raises(seisrel.InputError, match=words):
        read(tmp_path, lines, **options)


def test_the_files_own_unit_prevails_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="used instead of g"):
        (record,) = read(tmp_path, ["Units: gal", *PAIRS], unit="g")
    assert abs(record.acceleration).max() == pytest.approx(8.0)


def test_a_window_and_a_filter(tmp_path):
    (part,) = read(tmp_path, PAIRS, unit="gal", start="1 s", end="2 s")
    assert part.acceleration == pytest.approx(GAL[100:201] / 100)
    times = STEP * np.arange(4001)
    wave = np.sin(2 * np.pi * times) * np.sin(np.pi * times / 40) ** 2
    (filtered,) = read(tmp_path, rows(wave + 0.02, "%.8f", 1), unit="m/s^2", time_step="0.01 s", high_pass="0.1 Hz")
    assert abs(filtered.displacement).max() == pytest.approx(1 / (2 * np.pi) ** 2, rel=0.01)


SAMPLES = rows(GAL, "%.2f", 1)
GIVEN = {"unit": "gal", "time_step": "0.01 s"}


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["300", "0.01", *SAMPLES], {"unit": "gal"}),
        (["0.01", "300", *SAMPLES], {"unit": "gal"}),
        (["300", *SAMPLES], GIVEN),
        (["3.000000e+02", *SAMPLES], GIVEN),
        (["a motion", "300 0.0100", *SAMPLES], {"unit": "gal"}),
        (["300\t0.01", *respelt("\t")], {"unit": "gal"}),
        (["0.01,300", *respelt(",")], {"unit": "gal"}),
        (["300 0.01", *rows(GAL, "%9.2f", 5)], {"unit": "gal"}),
        (["0.01", *rows(GAL, "%.6e", 1)], {"unit": "gal"}),
        (["0.01", *rows(GAL, "%9.2f", 7)], {"unit": "gal"}),
    ],
    ids=range(10),
)
def test_a_count_or_a_step_is_no_sample(tmp_path, lines, options):
    with pytest.warns(UserWarning, match="not read as samples"):
        (record,) = read(tmp_path, lines, **options)
    assert (record.time_step, 100 * record.acceleration) == (pytest.approx(STEP), pytest.approx(GAL))


@pytest.mark.parametrize(
    "head",
    [["300", "0.01"], ["300 0.01"], ["NPTS = 300"], ["Número de muestras: 300"], ["300 points at 0.01 s intervals"]],
)
def test_a_count_is_held_to(tmp_path, head):
    with pytest.raises(seisrel.InputError, match="declares 300 samples, but there are 200"):
        read(tmp_path, [*head, *SAMPLES[:200]], **GIVEN)
    if head != ["300", "0.01"]:
        with pytest.raises(seisrel.InputError, match="declares 300 samples, but there are 200"):
            read(tmp_path, [*head, *PAIRS[:200]], **GIVEN)


@pytest.mark.parametrize(
    ("lines", "factor"),
    [
        (["300", *PAIRS], 1),
        (["NPTS= 300, DT= 0.01 SEC", *PAIRS], 1),
        (["Sampling rate: 100 Hz", "Data in cm/sec/sec", *SAMPLES], 1),
        (["Frecuencia de muestreo (Hz): 100", "Aceleración en cm/seg2", *SAMPLES], 1),
        (["Paso de tiempo = 0,01 s", "Unidades: m/s²", *respelt(" ", ",", rows(GAL / 100, "%.4f", 1))], 1),
        (
            [
                "100 muestras por segundo",
                "Velocidad de onda de corte: 300 m/s",
                "UNIDADES DE ACELERACION: GAL",
                *SAMPLES,
            ],
            1,
        ),
        (["delta t,0.01", "Max. acceleration: 800.0 gal", *SAMPLES], 1),
        (["Data at equal spacing of 0.01 sec, in units of g/10", *rows(GAL / 100, "%.4f", 1)], 0.980665),
        (["Units: gal", "t,a", *respelt(","), "Peak,800"], 1),
        (["Units: gal", "t,a", *respelt(","), f"{STEP * 299 * 150:.2f},{GAL.sum():.2f}"], 1),
        (["Units: gal", "t a v d", *(f"{pair} {0.1 * at - 1} {at - 5}" for at, pair in enumerate(PAIRS[:20]))], 1),
        (["Units: gal", "acc,time", *(",".join(pair.split()[::-1]) for pair in PAIRS)], 1),
        (["Units: gal", "dt = 0.01", *rows(GAL, "%9.2f", 7)[:-1], rows(GAL, "%9.2f", 7)[-1] + " NaN"], 1),
    ],
    ids=range(13),
)
@pytest.mark.filterwarnings("ignore:record.txt")
def test_what_a_header_states_is_used(tmp_path, lines, factor):
    (record,) = read(
        tmp_path,
        lines,
        **({} if lines[0].startswith(("Samp", "Frec", "Paso", "100", "delta", "Data", "Units")) else GIVEN),
    )
    count = 20 if "t a v d" in lines else 300
    assert (record.time_step, 100 * record.acceleration) == (pytest.approx(STEP), pytest.approx(factor * GAL[:count]))


@pytest.mark.parametrize(
    ("titles", "words"),
    [
        (["Full scale (g): 2", "Peak acceleration (g): 0.816", "dt = 0.01"], "does not state its unit"),
        (["Units: gal", "Time step: 0.005", "dt = 0.01"], "several steps: 0.005 s and 0.01 s"),
        (["Units: g x 10^-3", "dt = 0.01"], "does not state its unit"),
    ],
)
def test_what_a_header_leaves_open_is_asked_for(tmp_path, titles, words):
    with pytest.raises(seisrel.InputError, match=words):
        read(tmp_path, [*titles, *SAMPLES])


def test_a_first_sample_that_equals_the_step_is_kept_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="starts with 0.01, which is taken as a sample"):
        (record,) = read(tmp_path, ["0.01", *SAMPLES[1:]], **GIVEN)
    assert len(record.acceleration) == 300


@pytest.mark.parametrize(
    "lines",
    [
        ["1940 El Centro", "Units: gal", "100 sps, 2019-07-06T03:19:37", *SAMPLES],
        ["Units: gal", "400 km from the source, 100 samples/sec", *SAMPLES],
        ["Original units: g, converted to cm/s2", "Original time step: 0.005 s", "Resampled at 100 Hz", *SAMPLES],
        ["Intervalo de muestreo: 10 milisegundos", "Unidades: gal", "Periodo dominante 2 s", *SAMPLES],
        ["dt = 0.01", ",acc (gal)", *(f"{at},{sample}" for at, sample in enumerate(SAMPLES))],
        ["Units: gal", "t acel veloc desp", *(f"{pair} {at - 9} {9 - at * at}" for at, pair in enumerate(PAIRS))],
        ["Units: gal", *(f"{0.05 * at:.2f} {line}" for at, line in enumerate(rows(GAL, "%9.2f", 5)))],
        ["Converted from units of g to cm/s2", *PAIRS],
        [
            "Direct displacement-based design set",
            "Time (s),Acc (gal),Strain (%)",
            *(f"{pair},-1" for pair in respelt(",")),
        ],
        ["Units: gal", *("  ".join(PAIRS[at : at + 4]) for at in range(0, 300, 4))],
    ],
    ids=range(10),
)
@pytest.mark.filterwarnings("ignore:record.txt")
def test_titles_and_layouts_that_mislead(tmp_path, lines):
    (record,) = read(tmp_path, lines)
    assert (record.time_step, 100 * record.acceleration) == (pytest.approx(STEP), pytest.approx(GAL))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["Accelerogram: Kobe.dat", "Velocity time history (cm/s)", *PAIRS], "holds velocity"),
        (["# Component: NS", *SAMPLES, "# Component: UD", *SAMPLES], "line 302 has '# Component: UD' between"),
        (["El Centro 1940 NS component", *rows(GAL, "%9.2f", 5)], "layout: rows"),
        (
            ["Artificial record for soil B", *rows(np.random.default_rng(0).permutation(GAL), "%9.2f", 5)],
            "layout: rows",
        ),
        (["700", *SAMPLES], "declares 700 samples, but there are 300"),
        ([*SAMPLES[:100], "-999", *SAMPLES[101:]], "sample 101 .* marks a missing value"),
    ],
)
def test_what_is_no_sample_is_refused(tmp_path, lines, words):
    with pytest.raises(seisrel.InputError, match=words):
        read(tmp_path, lines, **GIVEN)


def test_a_spike_is_named(tmp_path):
    with pytest.warns(UserWarning, match="spike of one sample, number 11"):
        read(tmp_path, [*SAMPLES[:10], "1500.25", *SAMPLES[11:]], **GIVEN)


def test_times_that_are_printed_too_coarsely(tmp_path):
    (record,) = read(tmp_path, [f"{0.0025 * at:.3f} {value:.2f}" for at, value in enumerate(GAL)], unit="gal")
    assert record.time_step == pytest.approx(0.0025, abs=0.0005 / 299)
