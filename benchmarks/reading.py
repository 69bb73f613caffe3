"""Time and memory of reading files of a usual size and of ten times that size.

python benchmarks/reading.py

Each file is read in a fresh process, so that nothing is cached. The time is that of the reading alone. The memory is
the growth of the process's peak. Linux only.
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openpyxl

import seisrel
from timing import machine

ROUNDS = 3


def shaking(count: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).normal(0, 0.05, count)


def rows(values: np.ndarray, form: str, per_line: int) -> str:
    cells = [form % value for value in values]
    return "".join("".join(cells[at : at + per_line]) + "\n" for at in range(0, len(cells), per_line))


def at2(count: int, seed: int = 0) -> str:
    header = f"PEER\nTest, 1/1/2000, Station, 90\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= {count}, DT= .005 SEC\n"
    return header + rows(shaking(count, seed), "%15.7E", 5)


def one_column(count: int) -> str:
    return "Units: g\ndt = 0.005\n" + rows(shaking(count), "%.6e", 1)


def two_columns(count: int) -> str:
    return "time (s),acc (g)\n" + "".join(f"{0.005 * at:.3f},{value:.6f}\n" for at, value in enumerate(shaking(count)))


def decimal_commas(count: int) -> str:
    return two_columns(count).replace(",", ";").replace(".", ",")


def volume_2(count: int) -> str:
    title = f"{count} points of accel data equally spaced at .005 sec, in cm/sec2. (8f10.5)"
    return f"Corrected accelerogram\nChan  1: 90 Deg\n{title}\n{rows(981 * shaking(count), '%10.5f', 8)}/&\n"


def long_ida(count: int) -> str:
    runs = (f"GM{at // 20},{(at % 20 + 1) / 10},{(at % 20 + 1) * (1 + at // 20 % 7) / 2000}\n" for at in range(count))
    return "record,PGA (g),drift\n" + "".join(runs)


def recorder(count: int) -> str:
    return "".join(f"{1000 * np.tanh(10 * at / count):.8g} {0.3 * at / count:.8g}\n" for at in range(1, count))


def survey(count: int) -> str:
    return "building,PGA (g),state\n" + "".join(f"B{at},{0.1 + at % 97 / 100:.2f},{at % 5}\n" for at in range(count))


def text(content: Callable[[int], str]) -> Callable[[Path, int], object]:
    return lambda path, count: path.write_text(content(count))


def write_zip(path: Path, count: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(count):
            archive.writestr(f"RSN{number}_A.AT2", at2(8000, number))


def write_miniseed(path: Path, count: int) -> None:
    import obspy

    trace = obspy.Trace((1e6 * shaking(count)).astype(np.int32), {"channel": "HNE", "delta": 0.005})
    trace.write(str(path), format="MSEED")


def write_workbook(path: Path, count: int, far_cells: bool = False) -> None:
    """With `far_cells`, each row ends in a formatted empty cell in the sheet's last column."""
    book = openpyxl.Workbook()
    for row in [["time (s)", "acc (g)"], *([at / 200, round(value, 5)] for at, value in enumerate(shaking(count)))]:
        book.active.append(row)
    book.save(path)
    if not far_cells:
        return
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = re.sub(r'(<row r="(\d+)".*?)</row>', r'\1<c r="XFD\2" s="0"/></row>', parts["xl/worksheets/sheet1.xml"])
    parts["xl/worksheets/sheet1.xml"] = re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:XFD{count + 1}"', sheet)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


RECORDS = ("ground_motion", "files", {"use": "records"})
COUNTS = ("ground_motion", "files", {"use": "records", "sensitivity": 1e6})
IDA = ("analysis", "file", {"use": "ida_table", "measure": "pga", "limits": {"any": 0.005}})
DAMAGE = ("analysis", "file", {"use": "observations", "measure": "pga", "im": "PGA", "state": "state"})
COLUMNS = {"displacement": {"column": 2, "unit": "m"}, "shear": {"column": 1, "unit": "kN"}}
PUSH = ("structure", "file", {"use": "capacity_curve", "storey_heights": "9 m", "floor_masses": "90 t"} | COLUMNS)
WORK = {
    "PEER AT2, samples": (text(at2), 100_000, RECORDS),
    "One column, samples": (text(one_column), 100_000, RECORDS),
    "Two columns, samples": (text(two_columns), 100_000, RECORDS),
    "Two columns with decimal commas, samples": (text(decimal_commas), 100_000, RECORDS),
    "CSMIP Volume 2, samples": (text(volume_2), 100_000, RECORDS),
    "miniSEED, samples": (write_miniseed, 100_000, COUNTS),
    "Zip archive, records of 8,000 samples": (write_zip, 40, RECORDS),
    "Workbook, rows": (write_workbook, 10_000, RECORDS),
    "Workbook with formatted empty cells, rows": (lambda *given: write_workbook(*given, True), 2_000, RECORDS),
    "Long table of IDA, runs": (text(long_ida), 5_000, IDA),
    "OpenSees recorder, steps": (text(recorder), 10_000, PUSH),
    "Survey of damage, buildings": (text(survey), 20_000, DAMAGE),
}


def read(name: str, path: Path) -> None:
    kind, key, entry = WORK[name][2]
    problems = list(seisrel.make_plugin(kind, entry | {key: str(path)}).check())
    if errors := [problem.cause for problem in problems if not problem.warning]:
        raise SystemExit(f"{name}: {errors}")


def measure_here(name: str, warm_up: Path, path: Path) -> None:
    """A tiny file is read first, so that imports are not counted."""
    warnings.simplefilter("ignore")
    read(name, warm_up)
    before, start = peak_memory(), time.perf_counter()
    read(name, path)
    print(json.dumps([time.perf_counter() - start, peak_memory() - before, peak_memory()]))


def peak_memory() -> float:
    """In MB. The peak of `getrusage` would include that of the parent process."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def measured(name: str, warm_up: Path, path: Path) -> list[float]:
    command = [sys.executable, __file__, name, str(warm_up), str(path)]
    rounds = [json.loads(subprocess.run(command, capture_output=True, check=True).stdout) for _ in range(ROUNDS)]
    return [statistics.median(values) for values in zip(*rounds, strict=True)]


def main() -> None:
    print(machine("openpyxl", "obspy"), "\n")
    print("| File | Size | Time (s) | Memory (MB) | At ten times: time (s) | Memory (MB) | Whole process (MB) |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (write, count, _) in WORK.items():
            tiny, usual, large = (Path(folder, size) for size in ("tiny", "usual", "large"))
            for path, size in ((tiny, min(count // 20, 100)), (usual, count), (large, 10 * count)):
                write(path, size)
            (time_1, memory_1, _), (time_10, memory_10, whole) = (measured(name, tiny, one) for one in (usual, large))
            cells = [f"{time_1:.2f}", f"{memory_1:.0f}", f"{time_10:.2f}", f"{memory_10:.0f}", f"{whole:.0f}"]
            print(f"| {name} | {count:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure_here(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        main()
