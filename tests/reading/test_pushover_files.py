"""Pushovers from other programs. The curve is bilinear, so its stiffness and its peak are known."""

import numpy as np
import pytest

import seisrel

STIFFNESS, PEAK, LAST = 50e6, 1340e3, 0.19
ROOF = np.arange(1, 20) / 100
SHEAR = np.minimum(STIFFNESS * ROOF, 1e6 + 2e6 * (ROOF - 0.02))


def curve(folder, files, **keys):
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    for source in [value for value in keys.values() if isinstance(value, dict) and "file" in value]:
        source["file"] = str(folder / source["file"])
    entry = {"use": "capacity_curve", "file": str(folder / next(iter(files))), "storey_heights": "10 m"}
    structure = seisrel.make_plugin("structure", entry | {"floor_masses": "400 t"} | keys)
    curves = structure.build().curves
    shear, roof = curves.storey_shears[:, 0], curves.floor_displacements[:, 0]
    return (shear[1] / roof[1], shear.max(), roof[-1]), " ".join(problem.cause for problem in structure.check())


def exported(factor, case="PUSH X"):
    return [
        f"{case}\t{at}\t{1e3 * d:g}\t{v / factor:.7g}\t60"
        for at, (d, v) in enumerate(zip([0, *ROOF], [0, *SHEAR], strict=True))
    ]


SAP = ["TABLE:  Pushover Capacity Curve\t\t\t\t", "LoadCase\tStep\tDisplacement\tBaseForce\tTotal"]
ETABS = ["TABLE:  Base Shear vs Monitored Displacement\t\t", "Output Case\tStep\tMonitored Displ\tBase Force\tTotal"]


@pytest.mark.parametrize(
    ("lines", "displacement"),
    [
        ([*SAP, "Text\tUnitless\tmm\tKN\tUnitless", *exported(1e3)], "Displacement"),
        ([*SAP, "Text\tUnitless\tMM\tKgf\tUnitless", *exported(9.80665)], "Displacement"),
        ([*ETABS, "\t\tmm\ttonf\t", *exported(9806.65)], "Monitored Displ"),
        (["Drift (%),Base Force (N)", *(f"{10 * d:g},{v:g}" for d, v in zip(ROOF, SHEAR, strict=True))], "Drift"),
    ],
)
def test_exported_tables(tmp_path, lines, displacement):
    found, _ = curve(tmp_path, {"push.txt": lines}, displacement=displacement, shear="Base Force")
    assert found == pytest.approx((STIFFNESS, PEAK, LAST), rel=1e-6)


def test_two_load_cases_are_not_one_curve(tmp_path):
    files = {"push.txt": [*SAP, "Text\tUnitless\tmm\tKN\tUnitless", *exported(1e3), *exported(2e3, "PUSH Y")]}
    with pytest.raises(seisrel.InputError, match=r"line 24: .* Choose one load case with `where`"):
        curve(tmp_path, files, displacement="Displacement", shear="BaseForce")
    found, _ = curve(tmp_path, files, displacement="Displacement", shear="BaseForce", where={"LoadCase": "PUSH Y"})
    assert found[1] == pytest.approx(PEAK / 2)


def recorders(reference=1e3, gravity=10, sway=1e-6, tail=()):
    """The load factor is the shear over the `reference` load. Gravity leaves a small sway and a residual reaction."""
    steps = [((at + 1) / gravity, sway * (at + 1) / gravity, 0.01) for at in range(gravity)]
    steps += [(v / reference, sway + d, v) for d, v in zip(ROOF, SHEAR, strict=True)]
    roof = [f"{factor:.8g} {d:.8g}" for factor, d, _ in (*steps, *tail)]
    return {
        "roof.out": roof,
        "base.out": [f"{factor:.8g} {30 - v / 2:.8g} {-30 - v / 2:.8g}" for factor, _, v in (*steps, *tail)],
    }


def from_reactions():
    return {"displacement": {"column": 2, "unit": "m"}, "shear": {"file": "base.out", "column": [2, 3], "unit": "N"}}


@pytest.mark.parametrize(
    ("reference", "gravity", "sway"), [(1e3, 10, 1e-6), (1e6, 5, 2e-3), (1e3, 1, 0), (1e7, 10, -1e-3)]
)
def test_gravity_steps_are_left_out(tmp_path, reference, gravity, sway):
    files = recorders(reference, gravity, sway)
    by_factor = {"displacement": {"column": 2, "unit": "m"}, "shear": {"column": 1, "unit": "N"}}
    for keys in (from_reactions(), by_factor | {"strength_factor": reference}):
        found, said = curve(tmp_path, files, **keys)
        assert found == pytest.approx((STIFFNESS, PEAK, LAST), rel=2e-4)  # A sway of 1 µm is not subtracted.
        assert f"roof.out, line {gravity + 1}: the push starts here" in said


def test_gravity_steps_without_the_load_factor(tmp_path):
    files = {name: [line.split(" ", 1)[1] for line in lines] for name, lines in recorders(sway=2e-3).items()}
    keys = {"displacement": {"column": 1, "unit": "m"}, "shear": {"file": "base.out", "column": [1, 2], "unit": "N"}}
    found, said = curve(tmp_path, files, **keys)
    assert (found, "line 11: the push starts here" in said) == (pytest.approx((STIFFNESS, PEAK, LAST)), True)


def test_a_push_under_load_control_is_no_gravity(tmp_path):
    steps = [(at / 10, at / 500) for at in range(1, 11)] + [(v / 1e6, d) for d, v in zip(ROOF, SHEAR, strict=True)][2:]
    keys = {"displacement": {"column": 2, "unit": "m"}, "shear": {"column": 1, "unit": "MN"}}
    found, said = curve(tmp_path, {"roof.out": [f"{factor:g} {d:g}" for factor, d in steps]}, **keys)
    assert (found, said) == (pytest.approx((STIFFNESS, PEAK, LAST)), "")


@pytest.mark.parametrize(
    "tail",
    [
        [(-3e34, -3e24, 5e44)],
        [(np.nan, np.nan, np.nan)] * 30,
        [(4e3, 0.2, 4e6)],
        [(1e3, 2.5, 1e6), (-np.inf, 1e300, np.inf)],
        [(-2e3, 0.2, -2e6)],
        [(9e3, 0.6, 9e6)],
    ],
    ids=range(6),
)
def test_a_diverged_tail_is_named_and_left_out(tmp_path, tail):
    found, said = curve(tmp_path, recorders(sway=0, tail=tail), **from_reactions())
    assert found == pytest.approx((STIFFNESS, PEAK, LAST))
    assert "roof.out, line 30: " in said
    assert "has diverged" in said


def test_a_sudden_loss_of_strength_is_kept(tmp_path):
    found, said = curve(tmp_path, recorders(sway=0, tail=[(300, 0.2, 3e5), (0, 0.3, 0)]), **from_reactions())
    assert (found[2], "diverged" in said) == (pytest.approx(0.3), False)


@pytest.mark.parametrize(
    ("row", "line", "words"),
    [
        (1, "n/a?,0", "line 2: 'd .m.' has 'n/a.' where"),
        (9, "0.08,9e9", "line 10: the force jumps"),
        (9, "0.08,", "line 10: a value"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, line, words):
    lines = ["d (m),V (N)", "0,0", *(f"{d:g},{v:g}" for d, v in zip(ROOF, SHEAR, strict=True))]
    lines[row] = line
    with pytest.raises(seisrel.InputError, match=f"push.csv, {words}"):
        curve(tmp_path, {"push.csv": lines}, displacement="d", shear="V")


def plain(points):
    return {"push.csv": ["step,d (m),V (N)", *(f"{at},{d:.8g},{v:.8g}" for at, (d, v) in enumerate(points))]}


@pytest.mark.parametrize("sway", [6e-4, -6e-4, -2e-3])
def test_a_recorder_that_is_defined_after_gravity(tmp_path, sway):
    roof = np.arange(1, 191) / 1000
    points = zip(roof + sway, np.interp(roof, [0, *ROOF], [0, *SHEAR]), strict=True)
    found, said = curve(tmp_path, plain(points), displacement="d", shear="V")
    assert found == pytest.approx((STIFFNESS, PEAK, LAST))
    assert f"{1000 * sway:g} mm at no force" in said


@pytest.mark.parametrize("sway", [-3e-3, -1.2e-3, 2e-4])
def test_a_recorder_after_gravity_on_a_curve_that_softens_at_once(tmp_path, sway):
    roof = 0.0018 * np.arange(1, 60)
    lines = [f"{v:.6g} {d + sway:.6g}" for d, v in zip(roof, 200 * (1 - np.exp(-roof / 0.03)), strict=True)]
    keys = {"displacement": {"column": 2, "unit": "m"}, "shear": {"column": 1, "unit": "kN"}}
    found, _ = curve(tmp_path, {"roof.out": lines}, **keys)
    assert found[::2] == pytest.approx((2e5 * (1 - np.exp(-0.06)) / 0.0018, roof[-1]), rel=1e-4)  # six digits


def test_noise_neither_shifts_nor_cuts_a_curve(tmp_path):
    roof = np.arange(1, 381) / 2000
    shear = np.interp(roof, [0, *ROOF], [0, *SHEAR])
    shear[:4] = 1e3, 2.7e3, 16e3, 18e3
    found, said = curve(tmp_path, plain(zip(roof, shear, strict=True)), displacement="d", shear="V")
    assert (found[1:], said) == (pytest.approx((PEAK, LAST)), "")


def test_an_idealised_curve_without_its_origin_is_not_shifted(tmp_path):
    found, said = curve(tmp_path, plain(zip(ROOF[1:], SHEAR[1:], strict=True)), displacement="d", shear="V")
    assert (found, said) == (pytest.approx((STIFFNESS, PEAK, LAST)), "")


def test_a_long_last_step_on_the_same_branch_is_kept_and_named(tmp_path):
    found, said = curve(tmp_path, plain([*zip(ROOF, SHEAR, strict=True), (0.69, 2340e3)]), displacement="d", shear="V")
    assert (found[1:], "line 21: one step more than doubles" in said) == (pytest.approx((2340e3, 0.69)), True)


def test_named_points_under_a_curve_and_rows_in_reverse(tmp_path):
    points = list(zip(ROOF, SHEAR, strict=True))
    named = {"push.csv": [*plain(points)["push.csv"], "Yield,0.02,1e6", "Ultimate,0.25,1.4e6"]}
    for files, words in ((named, "from line 21 on, the rows have names"), (plain(points[::-1]), "rows are reversed")):
        found, said = curve(tmp_path, files, displacement="d", shear="V")
        assert (found, words in said) == (pytest.approx((STIFFNESS, PEAK, LAST)), True)
