"""Tables as people save them give the clean file's numbers."""

import unicodedata

import numpy as np
import pytest

import seisrel
from seisrel.api import GRAVITY, read_numbers, read_sheet


def test_a_row_of_units_under_headings_that_have_them(tmp_path):
    (path := tmp_path / "table.csv").write_text("roof (mm),shear\nmm,kN\n0,0\n20.5,820.5\n")
    table = read_sheet(path)
    assert (table.unit("roof"), table.unit("shear"), table.numbers("roof").tolist()) == ("mm", "kN", [0, 20.5])


def test_accents_match_however_they_are_composed(tmp_path):
    text = unicodedata.normalize("NFD", "town,PGA,daño\nAñón,0.1,1\nLima,0.2,2\n")
    (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
    assert read_sheet(path).where({"town": "Añón"}).numbers("daño").tolist() == [1]


def test_a_spoilt_origin_does_not_pass_for_a_title():
    with pytest.raises(seisrel.InputError, match="line 2 has 'about 0"):
        read_numbers(["d,F", "about 0,0", "10.5,100.5", "30.5,140.2"])


@pytest.mark.parametrize("text", ["PGA,annual rate\n0.1,0.02\n0.5,0.001\n", "annual rate,PGA\n0.02,0.1\n0.001,0.5\n"])
def test_a_hazard_table_in_either_order(tmp_path, text):
    (path := tmp_path / "hazard.csv").write_text(text)
    entry = {"use": "table", "file": str(path), "measure": "pga", "unit": "g", "holds": "annual_rates"}
    assert seisrel.make_plugin("hazard", entry).rate(GRAVITY * np.array([0.1, 0.5])) == pytest.approx([0.02, 0.001])


def sheet_of(folder, text, **options):
    (path := folder / "table.csv").write_text(text, encoding="utf-8")
    return read_sheet(path, **options)


def both_views(folder, text):
    """The numbers of the last two columns, by name and as numbers alone."""
    sheet, table = sheet_of(folder, text), read_numbers(text.split("\n"))
    by_name = [sheet.numbers(position).tolist() for position in (len(sheet.names) - 1, len(sheet.names))]
    assert table.columns()[-2:].tolist() == by_name
    assert list(table.names[-2:]) == [name for name in sheet.names[-2:] if name]
    return by_name


@pytest.mark.parametrize(
    "text",
    [
        'd,V\n0,0\n10.5,"1,250"\n40,"12,480.5"\n',
        "d;V\n0;0\n10,5;1.250\n40;12.480,5\n",
        "d\tV\n0\t0\n10,5\t1 250\n40\t12 480,5\n",
        "d;V\n0;0\n10.5;1'250\n40;12'480.5\n",
        "Frame 12, 2019\n\n;d;V\n;0;0\n\n;10.5;1250\n;40;12480.5\n;;\nSource: our model\n",
        "case      d       V\n          mm      KN\n------------------\n"
        "PUSH X    0        0\nPUSH X  10.5    1250\nPUSH X    40 12480.5\n",
        "| d | V |\n|---|---|\n| 0 | 0 |\n| 10.5 | 1250 |\n| 40 | 12480.5 |\n",
        '"roof\ndisplacement","base\nshear"\n0,0\n10.5,1250\n40,12480.5\n',
        "T,Gamma\n1.2,1.3\n\nd,V\n0,0\n10.5,1250\n40,12480.5\n",
        "3\n0\t\t0\n10.5\t1250\n40\t\t12480.5\n",
        "name,d,V\na,0,0\nb,10.5,1250\nc,40,12480.5\nTOTAL,50.5,13730.5\n",
        "d,V\n0,0\n10.5,1250\n40,12480.5\nMax,12480.5\n",
    ],
    ids=range(12),
)
def test_both_views_read_one_table(tmp_path, text):
    assert both_views(tmp_path, text) == [[0, 10.5, 40], [0, 1250, 12480.5]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("d\tV\n0\t0\n10\t1,250\n20\t2,500\n", "line 3 has '1,250', and nothing shows"),
        ("d,V\n0,0\n10.5,1,250\n20,900\n", "line 3 has 3 (cells|values)"),
        (
            "d;V\n0,0;0,0\n10,5;1,25\n20.5;2,5\n",
            "line 4.* '20.5' where a number should be: the file's decimal mark is a comma",
        ),
        ("PGA,rate\nabc,0.02\n0.2,0.01\n0.4,0.001\n", "line 2.* 'abc' where a number"),
        ("PGA,rate\n0.1g,0.02\n0.2,0.01\n0.4,0.001\n", "line 2.* '0.1g' where a number"),
        ("O.1,0.02\n0.2,0.01\n0.4,0.001\n", "line 1.* 'O.1' where a number"),
        ("PGA,rate\n#VALUE!,0.02\n0.2,0.01\n0.4,0.001\n", "line 2.* '#VALUE!' where a number"),
        ("PGA,rate\n,0.02\n0.2,0.01\n0.4,0.001\n", "line 2.* nothing where a number"),
        ("PGA,rate\n0.1,0.02\n0.2,0.01\n0.4x,0.001\n", "line 4.* '0.4x' where a number"),
    ],
)
def test_both_views_name_one_fault(tmp_path, text, words):
    with pytest.raises(seisrel.InputError, match=f"table.csv.*{words}"):
        sheet_of(tmp_path, text).numbers(1)
    with pytest.raises(seisrel.InputError, match=words):
        read_numbers(text.split("\n")).columns()


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("SA(0.3)", None),
        ("Sa(T1)", None),
        ("Sa(T1, 5%) [G]", "g"),
        ("Sa (g) at T=1 s", "g"),
        ("roof (MM)", "mm"),
        ("V [Tonf]", "tf"),
        ("V_N", "N"),
        ("Base shear, KN", "kN"),
        ("acc_cm_s2", "cm/s^2"),
        ("EI (KN*M^2)", "kN*m^2"),
    ],
)
def test_units_in_headings(tmp_path, heading, unit):
    assert sheet_of(tmp_path, f"x;{heading}\n0.5;1.5\n").unit(2) == unit


def test_two_periods_are_two_columns(tmp_path):
    table = sheet_of(tmp_path, "SA(0.3),SA(1.0) (g)\n0.5,1.5\n")
    assert (table.numbers("SA(1.0)").tolist(), table.numbers("sa(0.3)").tolist()) == ([1.5], [0.5])


def test_a_total_can_be_asked_for(tmp_path):
    table = sheet_of(tmp_path, "source,rate\nFault,0.25\nGrid,0.5\nSlab,0.125\nTotal,0.875\n")
    assert (len(table.rows), table.warnings) == (3, ("table.csv: line 5 is left out: it sums up the other rows.",))
    assert table.where({"source": "total"}).numbers("rate").tolist() == [0.875]
    assert table.where({"source": "Grid"}).warnings == ()


def test_a_straight_line_is_no_total(tmp_path):
    assert len(sheet_of(tmp_path, "d,V\n0,0\n1,100\n2,200\n3,300\n").rows) == 4


@pytest.mark.parametrize(
    ("text", "wanted", "words"),
    [
        ("zone,n\n#1,5\nb,6\nc,7.5\n#4,8\n", {}, "line 5 starts like a comment"),
        ("case,d\nX,1.5\n,2\nY,1\n", {"case": "X"}, "rows with nothing under 'case', as line 3"),
    ],
)
def test_rows_that_may_be_data_are_not_dropped_in_silence(tmp_path, text, wanted, words):
    assert words in " ".join(sheet_of(tmp_path, text).where(wanted).warnings)


def test_whole_numbers_beside_exponents_are_two_columns(tmp_path):
    assert both_views(tmp_path, "d,V\n0,0\n10,1e+05\n20,2e+05\n") == [[0, 10, 20], [0, 1e5, 2e5]]
