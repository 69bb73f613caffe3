"""Workbooks as other programs write them."""

import re
import tracemalloc
import zipfile

import openpyxl
import pytest
from network_files import GAL, STEP

import seisrel
from seisrel.api import read_sheet

SHEET = "xl/worksheets/sheet1.xml"


def workbook(path, rows, edit=lambda xml: xml, other_sheet=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if other_sheet:
        book.create_sheet(other_sheet).append(["Version", 24])
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, edit(text) if name == SHEET else text)
    return path


def with_dimension(dimension):
    return lambda xml: re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="{dimension}"', xml)


RECORD = [["t (s)", "acc (gal)"], *([round(STEP * at, 2), value] for at, value in enumerate(GAL.tolist()))]


@pytest.mark.parametrize("dimension", ["A1:B100", "A1", "A1:A301", "A1:XFD1048576"])
def test_a_false_dimension_loses_nothing(tmp_path, dimension):
    (record,) = seisrel.read_record(workbook(tmp_path / "a.xlsx", RECORD, with_dimension(dimension)))
    assert 100 * record.acceleration == pytest.approx(GAL)


def test_formatted_empty_cells_are_not_kept(tmp_path):
    def with_far_cells(xml):
        return with_dimension("A1:XFD301")(re.sub(r'(<row r="(\d+)".*?)</row>', r'\1<c r="XFD\2" s="0"/></row>', xml))

    path = workbook(tmp_path / "a.xlsx", RECORD, with_far_cells)
    tracemalloc.start()
    table = read_sheet(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(table.rows), len(table.names)) == (300, 2)
    assert peak < 301 * 16384 * 8 / 10  # A tenth of the pointers to the empty cells.


def test_the_sheet_of_settings_of_sap2000_is_passed_over(tmp_path):
    assert len(read_sheet(workbook(tmp_path / "a.xlsx", RECORD, other_sheet="Program Control")).rows) == 300
    with pytest.raises(seisrel.InputError, match="2 sheets in use"):
        read_sheet(workbook(tmp_path / "b.xlsx", RECORD, other_sheet="More"))


def test_entities_are_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", RECORD, lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml)
    with pytest.raises(seisrel.InputError, match=r"a\.xlsx declares XML entities"):
        read_sheet(path)


def test_an_old_workbook_is_named(tmp_path):
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100) + b"x")
    with pytest.raises(seisrel.InputError, match="such as xls"):
        read_sheet(tmp_path / "a.xls")


def test_formulas_without_values_are_not_taken_for_blanks(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [["d", "V"], [1, 2.5], [2, "=B2*2"], [3, 4.5]])
    with pytest.raises(seisrel.InputError, match=r"line 3: 'V' has '=B2\*2'"):
        read_sheet(path).numbers("V", gaps=True)
