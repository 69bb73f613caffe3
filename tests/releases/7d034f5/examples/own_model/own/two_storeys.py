"""A model of one's own, for `solver: opensees_model`: two storeys on springs, in metres, newtons and seconds."""


def build(ops, values: dict[str, float]) -> list[int]:
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    ops.uniaxialMaterial("Steel01", 1, 1e3 * values["strength_kN"], 4e7, 0.03)
    for floor in (1, 2):
        ops.node(floor, 0.0, "-mass", 4e4)
        ops.element("zeroLength", floor, floor - 1, floor, "-mat", 1, "-dir", 1)
    ops.rayleigh(2 * 0.05 * 19.544, 0.0, 0.0, 0.0)  # 5 % in the first mode
    return [1, 2]
