"""Stands for any program, for `solver: command`: the same two storeys, by central differences. It reads a deck of
`key = value` lines, and prints the peak drifts."""

import sys
from pathlib import Path

deck = dict(map(str.strip, line.split("=")) for line in Path(sys.argv[1]).read_text().splitlines() if "=" in line)
mass, stiffness, hardening, height, damping = 4e4, 4e7, 0.03, 3.0, 2 * 0.05 * 19.544
step, reach = float(deck["step"]) / 10, 1e3 * float(deck["strength"]) / stiffness
ground = [float(line) for line in Path(deck["record"]).read_text().split()]

sway, speed, slip, peak = ([0.0, 0.0] for _ in range(4))
for count in range(10 * (len(ground) - 1)):
    sample, part = divmod(count, 10)
    shaking, shears = ground[sample] + (ground[sample + 1] - ground[sample]) * part / 10, [0.0, 0.0, 0.0]
    for storey, drift in enumerate((sway[0], sway[1] - sway[0])):
        slip[storey] = min(max(slip[storey], drift - reach), drift + reach)
        shears[storey], peak[storey] = (
            stiffness * (drift - (1 - hardening) * slip[storey]),
            max(peak[storey], abs(drift)),
        )
    for floor in (0, 1):
        push = (shears[floor + 1] - shears[floor]) / mass - shaking
        speed[floor] = (speed[floor] * (1 - damping * step / 2) + step * push) / (1 + damping * step / 2)
        sway[floor] += step * speed[floor]
for storey in (0, 1):
    print(f"STOREY {storey + 1} DRIFT {100 * peak[storey] / height:.5f} %")
