"""The second promise: what a release stored opens whole, and a rerun loses none of it."""

import csv
import io
import json
import re
from collections import Counter

import numpy as np
import pytest

import seisrel
from stored import absolute_paths, files_in, report_digest, responses
from support import cli, read_rows


def stored_results(release):
    return json.loads((release / "results/results.json").read_bytes())


def test_it_holds_no_absolute_path(release):
    assert absolute_paths(release) == []


def test_it_holds_every_sort_of_run(release):
    """Otherwise the tests below would prove less than they seem to."""
    stored, rows = responses(release / "results"), read_rows(release / "results/runs.csv")
    assert {row["status"] for row in stored.values()} >= {"completed", "collapsed", "error"}
    assert set(stored) > {row["response"] for row in rows}, "a pushover is stored, and has no row"


@pytest.mark.parametrize("by", ["command", "function"])
def test_its_report_is_drawn_again(release, by):
    folder = release / "results"
    if by == "command":
        assert cli("report", folder).exit_code == 0
    else:
        assert seisrel.write_report(folder) == folder / "report.html"
    old, new = json.loads((release / "report.json").read_bytes()), report_digest(folder / "report.html")
    assert new["figures"] >= old["figures"] > 0
    assert Counter(new["numbers"]) >= Counter(old["numbers"]) > Counter()


def test_its_fragilities_are_read(release):
    fragilities = seisrel.read_fragilities(release / "results")
    cases = stored_results(release)["cases"]
    assert list(fragilities) == [case["id"] for case in cases]
    for case in cases:
        states = case["analyses"]["fragility"]["drift"]["states"]
        for curve, state in zip(fragilities[case["id"]].curves, states, strict=True):
            for key in ("name", "status", "median", "dispersion"):
                assert getattr(curve, key) == state[key]


def test_its_fragilities_are_exported(release):
    exported = cli("export", release / "results")
    assert exported.exit_code == 0
    for old, new in zip(read_rows(release / "export.csv"), csv.DictReader(io.StringIO(exported.stdout)), strict=True):
        assert {column: new[column] for column in old} == old


def test_it_opens_whole_and_is_left_unchanged(release):
    folder = release / "results"
    before, stored = files_in(folder), responses(folder)
    result = seisrel.open_result(folder)
    assert isinstance(result, seisrel.StudyResult)
    assert result.results == stored_results(release)
    assert all(case["id"] in str(result) for case in result.results["cases"])
    for row, written in zip(result.runs(), read_rows(folder / "runs.csv"), strict=True):
        assert {column: "" if row[column] is None else str(row[column]) for column in written} == written
        assert_response_agrees(result.response(row), row, stored[row["response"]])
    assert files_in(folder) == before


def assert_response_agrees(response, row, stored):
    assert (response.status.value, response.message) == (row["status"], row["message"])
    shapes = json.loads(stored["shapes"])
    assert {name: list(response[name].shape) for name in shapes} == shapes
    assert b"".join(np.asarray(response[name], "<f8").tobytes() for name in shapes) == stored["outputs"]
    if row["status"] != "error":
        assert response["periods"][0] == row["period"]
        assert response["peak_drift"].max() == row["max_drift"]
        assert response["peak_displacement"][-1].max() == row["peak_roof_displacement"]


def rerun(release, *flags):
    """How many analyses it simulated, and its standard error. Every stored response must come through unchanged."""
    folder = release / "results"
    old = responses(folder)
    done = cli("run", release / "study/study.yaml", "--out", folder, "--workers", 1, *flags)
    assert done.exit_code == 0, done.stderr
    new = responses(folder)
    for key, row in old.items():
        assert key in new, f"a run of status {row['status']} is lost"
        assert {column: new[key][column] for column in row} == row
    return int(re.search(r"Simulated now: (\d+)", done.stdout)[1]), " ".join(done.stderr.split())


def test_a_rerun_says_why_it_simulates_and_loses_nothing(release):
    old_keys = set(responses(release / "results"))
    simulated, said = rerun(release)
    assert simulated == 0 or "simulated again" in said
    if release.name == "7d034f5":
        # Nothing that this release stored can prove that its runs are current.
        rows = read_rows(release / "results/runs.csv")
        assert "an earlier version of seisrel" in said
        assert simulated >= len(rows)
        assert not old_keys & {row["response"] for row in rows}

    simulated, said = rerun(release)
    assert simulated == 0
    assert "simulated again" not in said


def test_retrying_errors_loses_nothing(release):
    errors = sum(row["status"] == "error" for row in responses(release / "results").values())
    simulated, said = rerun(release, "--retry-errors")
    assert simulated == errors or "simulated again" in said
