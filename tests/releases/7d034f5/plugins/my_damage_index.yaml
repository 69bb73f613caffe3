# yaml-language-server: $schema=study.schema.json
version: 1
name: my_damage_index beside the peak ductility
plugins: [my_damage_index.py]

structure:
  use: shear_building
  storey_heights: [3 m, 3 m, 3 m]
  floor_masses: 40 t
  stiffness: 40000 kN/m
  yield_shear: {distribution: lognormal, mean: 400 kN, cov: 0.15}
  hardening_ratio: 3 %
ground_motion: {use: clough_penzien, ground_frequency: 2.4 Hz, duration: 20 s}
intensity: {measure: pga, levels: [0.1 g, 0.2 g, 0.3 g, 0.45 g, 0.6 g, 0.9 g]}
sampler: {samples: 40}
criteria:
  ductility: {use: damage, index: {use: ductility, level: hinge}, limit: 3}
  mine: {use: damage, index: my_damage_index, limit: 3}
analyses:
  fragility: fragility
  agreement: agreement
