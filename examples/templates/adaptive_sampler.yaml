# yaml-language-server: $schema=../../schemas/study.schema.json
version: 1
name: my_plugin beside Monte Carlo
plugins: [my_plugin.py]

structure:
  use: shear_building
  storey_heights: [3 m, 3 m, 3 m]
  floor_masses: 40 t
  stiffness: 40000 kN/m
  yield_shear: {distribution: lognormal, mean: 400 kN, cov: 0.15}
  hardening_ratio: 3 %
ground_motion: {use: clough_penzien, ground_frequency: 2.4 Hz, duration: 20 s}
intensity:
  measure: pga
  levels: {distribution: lognormal, median: 0.12 g, dispersion: 0.6}
criteria:
  drift: {use: drift, limit: 1.5 %}
analyses:
  reliability: reliability
compare:
  sampler: [{use: monte_carlo, samples: 800}, {use: my_plugin, samples: 500}]
