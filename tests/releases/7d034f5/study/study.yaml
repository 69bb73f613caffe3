# Short motions, few samples and one damage state keep the results small.
version: 1
name: Stored by a release
description: Two cases, with completed runs, collapses, errors and a pushover.
seed: 1
plugins: [failing_solver.py]

structure:
  use: shear_building
  storey_heights: [3 m, 3 m]
  floor_masses: 40 t
  stiffness: 40000 kN/m
  yield_shear: {distribution: lognormal, mean: 250 kN, cov: 0.2}
  hardening_ratio: 3 %
  collapse_drift: 3 %

ground_motion: {use: clough_penzien, ground_frequency: 2.4 Hz, duration: 4 s, time_step: 0.05 s, count: 3}
intensity: {measure: pga, levels: [0.45 g, 0.6 g, 1.1 g]}
sampler: {use: latin_hypercube, samples: 8}

damage_indices:
  ductility: ductility

criteria:
  drift: {use: drift, limits: {severe: 1.2 %}}

analyses:
  fragility: {use: fragility, bootstrap: 100}

cases:
  built_in:
    analyses.pushover: {use: pushover, direction: positive, max_drift: 0.5 %}
  own_solver:
    solver: failing
