# yaml-language-server: $schema=study.schema.json
version: 1
name: my_sampler beside Monte Carlo
plugins: [my_sampler.py]

structure:
  use: shear_building
  storey_heights: [3 m, 3 m, 3 m]
  floor_masses: 40 t
  stiffness: 40000 kN/m
  yield_shear: {distribution: lognormal, mean: 400 kN, cov: 0.15}
  hardening_ratio: 3 %
ground_motion: {use: clough_penzien, ground_frequency: 2.4 Hz, duration: 20 s}
intensity: {measure: pga, levels: [0.1 g, 0.2 g, 0.3 g, 0.45 g, 0.6 g, 0.9 g]}
criteria:
  drift: {use: drift, limit: 1 %}
analyses:
  reliability: reliability
compare:
  sampler: [{use: monte_carlo, samples: 40}, {use: my_sampler, samples: 40}]
