"""Writes small files in each network's layout, with a motion of the tests' own."""

import numpy as np

from support import shaking

STEP = 0.01
TIMES = STEP * np.arange(300)
# In cm/s², large enough that fixed-width numbers touch.
GAL = np.round(100 * shaking(1, peak=8.0, duration=3.0).acceleration[:300], 2)


def rows(values, form, per_line):
    return ["".join(form % value for value in values[at : at + per_line]) for at in range(0, len(values), per_line)]


def at2(line="NPTS=    300, DT=   .0100 SEC,", title="ACCELERATION TIME SERIES IN UNITS OF G", component="90"):
    header = ["PEER NGA STRONG MOTION DATABASE RECORD", f"Test, 1/1/2000, Station #9, {component}", title, line]
    return [*header, *rows(GAL / 980.665, "%15.7E", 5)]


def asa(counts=(300, 300, 300), rate="100", interval="0.01", decimation=1):
    fields = {
        "ORIENTACION C1-C6 (rumbo;orientacion)": "/N90W/+V/S00E",
        "ORIENTACION C7-C12 (rumbo;orientacion)": "",
        "VEL. DE MUESTREO, C1-C6 (muestras/s)": f"/{rate}" * 3,
        "INTERVALO DE MUESTREO, C1-C6 (s)": f"/{interval}" * 3,
        "DURACION DEL REGISTRO (s), C1-C6": "".join(f"/{count * STEP:.2f}" for count in counts),
        "NUM. TOTAL DE MUESTRAS, C1-C6": "".join(f"/{count}" for count in counts),
        "UNIDADES DE LOS DATOS": "Gal (cm/s/s)",
        "FACTOR DE DECIMACION": decimation,
        "FORMATO DATOS (FORTRAN,10 campos/dato)": "3F10.5",
    }
    ruler = "---------+" * 8
    body = [
        "".join(
            f"{scale * value:10.5f}" if row < count else " " * 10
            for scale, count in zip((1, 0.5, -1), counts, strict=True)
        )
        for row, value in enumerate(GAL)
    ]
    header = [f"{key:<39}: {value}" for key, value in fields.items()]
    return ["ARCHIVO ESTANDAR DE ACELERACION:", *header, "DATOS DE ACELERACION:", ruler, "   CANAL-1", ruler, *body]


def esm(kind="ACCELERATION", unit="cm/s^2", stream="HGN", peak=800):
    header = ["EVENT_NAME: ", "SAMPLING_INTERVAL_S: 0.010000", "NDATA: 300", f"STREAM: {stream}", f"UNITS: {unit}"]
    return [*header, f"PGA_CM/S^2: {peak:.3f}", f"DATA_TYPE: {kind}", "USER1: ", *rows(GAL, "%.6f", 1)]


def itaca(title="Accelaration time series in m/s/s"):
    header = ["Orientation      : WE", "Time Increment (s)  : 0.01", "Number of Data   : 300", title]
    return [*header, *rows(GAL / 100, "%14.7E", 5)]


def knet(direction="E-W"):
    header = ["Origin Time       2000/01/01 00:00:00", "Sampling Freq(Hz) 100Hz", "Duration Time(s)  3"]
    header += [f"Dir.              {direction}", "Scale Factor      2000(gal)/8000000", "Memo."]
    return [*header, *rows(np.round(GAL * 4000) + 5000, "%8d ", 8)]


def csmip_v2():
    lines = []
    for number, (name, scale) in enumerate((("360 Deg", 1), (" Up", 0.5)), 1):
        lines += [f"Corrected accelerogram   X   Chan  {number}: {name}   from", "Uncorrected Accelerogram Data"]
        lines += ["Station No. 1  (2 Chns of  2 at Sta)", f"Chan  {number}: {name}", *rows([0] * 100, "%5d", 16)]
        for quantity, unit in (("accel", "cm/sec2"), ("veloc", "cm/sec")):
            lines += [f"   300 points of {quantity} data equally spaced at  .010 sec, in {unit}. (8f10.5)"]
            lines += rows(scale * GAL if quantity == "accel" else GAL / 9, "%10.5f", 8)
        lines += [f"/&  ----------  End of data for channel  {number}  ----------"]
    return lines


def renadic(paired=True):
    header = ["UNCORRECTED ACCELEROGRAM DATA", "CHAN  1: L       (STA CHN:  1)", "NO. OF POINTS =    300"]
    header += ["UNITS OF UNCOR ACCEL ARE SEC AND G/10.     MAX  = -0.816 G, AT  1.0 SEC"]
    header += [*rows([0] * 100, "%5d", 16), *rows([0] * 50, "%10.3f", 8)]
    # Times past 100 s fill their fields.
    pairs = rows(np.column_stack([99 + STEP * np.arange(300), GAL / 98.0665]).ravel(), "%7.3f", 10)
    at_a_rate = [
        "   300 Accelerogram points at 100 pts/sec in units of g .  Format: (8f9.6)",
        *rows(GAL / 980.665, "%9.6f", 8),
    ]
    return [*header, *(pairs if paired else at_a_rate), "/&  ----------  END OF DATA FOR CHANNEL 1  ----------"]


def cosmos(content="Corrected acceleration", azimuth=90):
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[53], reals[33], reals[61] = azimuth, 0.005, 10.0
    return [
        f"{content:<26}(Format v01.20 with 13 text lines)",
        "Sta Chan   1: Other (Rcrdr Chan  1)",
        " 100 Integer-header values follow on  10 lines, Format= (10I8)",
        *rows(integers, "%8d", 10),
        " 100 Real-header values follow on  17 lines, Format= (6F13.6)",
        *rows(reals, "%13.6f", 6),
        "   0 Comment line(s) follow",
        "     300 acceleration pts, approx    3 secs, units=cm/sec2(04),Format=(8F10.5)",
        *rows(GAL, "%10.5f", 8),
        "End-of-data for Chan 1 acceleration",
    ]


def smc(content="2 CORRECTED ACCELEROGRAM", tilt=90):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 15, 16]], reals[1] = (tilt, 1, 300), 100
    text = [content, "*", "*", "*", "*", "station = Test   component=    270", *["*"] * 5]
    body = [line.replace("E+0", "E+").replace("E-0", "E-") for line in rows(GAL, "%11.4E", 8)]
    return [*text, *rows(integers, "%10d", 8), *rows(reals, "%15.7E", 5), "| a comment", *body]


def _caltech_numbers(reals=50):
    return [*rows([0] * 100, "%5d", 16), *rows([0] * reals, "%10.3f", 8)]


def without_zero(lines):
    """Fortran prints .123 for 0.123."""
    return [line.replace(" 0.", "  .").replace("-0.", " -.") for line in lines]


def csmip_1992(sampled="  300 POINTS OF ACCEL DATA EQUALLY SPACED AT .010 SEC.  (UNITS: G)"):
    lines = []
    for number, (name, scale) in enumerate((("90 DEG", 1), ("UP", 0.5)), 1):
        lines += [
            "UNCORRECTED ACCELEROGRAM DATA              PROCESSED: 01/01/98, CDMG 10000",
            f"CHAN  {number}:  {name}",
        ]
        lines += ["NO. OF POINTS =    300  RECORD LENGTH =  3.000 SEC   AT 100 SAMPLES/SEC"]
        lines += [f"UNITS OF UNCOR ACCEL IS G.                 MAX  =  {0.816 * scale:.3f} G, AT   1.000 SEC."]
        lines += [*_caltech_numbers(), sampled, *without_zero(rows(scale * GAL / 980.665, "%9.6f", 8))]
        lines += [f"/&  ----------  END OF DATA FOR CHANNEL  {number}  ----------"]
    return lines


def _usc_text(component, count):
    text = [
        "TEST EARTHQUAKE",
        "STATION USC# 0001",
        f"COMP {component}",
        f"NO. OF POINTS = {count:6d}      DURATION =  3.0 SEC",
    ]
    numbered = [f"{line:<72}{len(line)}" for line in (*text, "UNITS ARE SEC AND G/10")]
    return ["FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:", *numbered]


def usc_v1(times=TIMES, gal=GAL, component="N90E"):
    pairs = rows(np.column_stack([times, gal / 98.0665]).ravel(), "%7.3f", 10)
    return [*_usc_text(component, len(times)), *_caltech_numbers(), *(" " + line for line in without_zero(pairs))]


def usc_v2(component="N08W"):
    lines = [f"CORRECTED ACCELEROGRAM  IIBB100  94.100.0 COMP {component}   FILE   0", *_usc_text(component, 1234)]
    lines += ["   300  INSTRUMENT AND BASELINE CORRECTED DATA", "AT EQUALLY-SPACED INTERVALS OF    .010  SEC."]
    lines += ["PEAK ACCELERATION =  -800.00000  CMS/SEC/SEC AT    1.000   SEC.", *_caltech_numbers(100)]
    for quantity, unit, values in (("ACC", "CM/SEC/SEC", GAL), ("VEL", "CM/SEC", GAL / 9), ("DISP", "CM", GAL / 99)):
        lines += [f"   300 POINTS OF {quantity} DATA EQUALLY SPACED AT   .010 SEC.  IN UNITS {unit}"]
        lines += rows(values, "%10.3f", 8)
    return lines


def geonet(corrected=True, count=300):
    lines, integrals = [], count if corrected else 0
    for name, scale in (("N10E", 1), ("N80W", -1), ("Up", 0.5)):
        sampling = "Raw readings in units of 1.00 mm/s/s  at intervals of 0.010 s"
        lines += [f"{'Corrected' if corrected else 'Uncorrected'} accelerogram 20000101_000000_TEST_20 GNS Science"]
        lines += [
            "Site TEST",
            "A place",
            "Instrument",
            "Resolution: 24-bit",
            "Accelerogram",
            "Near",
            "2000",
            "Epicentre",
        ]
        lines += [f"Number of points {count:6d}    Duration   2.99 sec"]
        lines += [
            "Instrument corrected data at 0.010 sec intervals" if corrected else sampling,
            "Filter",
            f"Component {name}",
        ]
        lines += [f"Acceleration:  peak {8000 * abs(scale):8.1f} mm/s/s at   1.00 sec", "Velocity", "Displacement"]
        integers, reals = np.zeros(40), np.zeros(60)
        integers[33:36], reals[25] = (count, integrals, integrals), STEP
        lines += [*rows(integers, "%8d", 10), *rows(reals, "%8.4f", 10), *rows(10 * scale * GAL[:count], "%8.1f", 10)]
        lines += [*rows(GAL[:integrals] / 9, "%8.2f", 10), *rows(GAL[:integrals] / 99, "%8.3f", 10)]
    return lines


def bhrc():
    lines = []
    for number, (name, scale) in enumerate((("L", 1), ("V", 0.5), ("T", -1)), 1):
        lines += ["* VOL1DS FILE:  1000/01", "Inst Type = SSA-2", "Origin Time : 2000/01/01", "", name, ""]
        lines += [f"COMP {name}{number}", "A place   Station   37.0 N 45.0 E", "Epicenter", "INSTR PERIOD =  .019 SEC"]
        lines += ["NO. OF POINTS =    300      DURATION =   3.000", "UNITS ARE SECONDS AND G/10", ""]
        reals = np.zeros(38)
        reals[6] = 1 / STEP
        lines += [*rows([0] * 88, "%5d", 14), *(line[:70] for line in rows(reals, "%13.6E", 6))]
        lines += [*rows(scale * GAL / 98.0665, "%13.6E", 10), "/&"]
    return lines


def afad():
    header = [
        "STRONG GROUND MOTION RECORDS OF TURKIYE",
        "STATION ALTITUDE (m)    : 66",
        "NUMBER OF DATA          : 300",
    ]
    header += ["SAMPLING INTERVAL (sec) : 0.01", "RAW PGA VALUES (gal)    : (N-S) 800.000 (E-W) 400.000 (U-D) 200.000"]
    body = [f"{value:12.6f} {-value / 2:12.6f} {value / 4:12.6f}" for value in GAL]
    return [*header, "Copyright", "       N-S          E-W          U-D", *body]


def cwb():
    header = ["#Earthquake Information", "#Depth(km):  6.3", "", "#StationCode: TST", "#RecordLength(sec):    3.00"]
    header += ["#SampleRate(Hz): 100", "#AmplitudeUnit:  gal. DCoffset(corr)", "#DataSequence: Time U(+); N(+); E(+)"]
    body = [f"{STEP * at:10.3f}{value:10.3f}{-value / 2:10.3f}{value / 4:10.3f}" for at, value in enumerate(GAL)]
    return [*header, "#Data: 4F10.3", *body]


def sgc():
    header = ["SERVICIO GEOLOGICO COLOMBIANO", "PROFUNDIDAD DEL EVENTO (Km): 10.0", "DISTANCIA EPICENTRAL: 85.0 km"]
    header += ["INTERVALO DE MUESTREO (SEGUNDOS):0.01", "NUMERO DE DATOS: 300", "DURACION (SEGUNDOS): 3.0"]
    header += ["UNIDADES: cm/s^2", "ESCALA MAXIMA (G): 2", "         EW                  VER                  NS"]
    return [*header, *(f"{value:15.8f}   {value / 2:15.8f}   {-value:15.8f} " for value in GAL)]


def seismosignal():
    header = ["The Test (Nowhere) earthquake of January 1, 2000.", "Frequency range: 0.1-unknown", "Time[s] Accel[g]"]
    return [*header, *(f"{STEP * at:.4f}\t{value / 980.665:.6f}" for at, value in enumerate(GAL))]
