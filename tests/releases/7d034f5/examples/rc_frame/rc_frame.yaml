# yaml-language-server: $schema=study.schema.json
version: 1
name: A designed frame
description: From dimensions and a seismic coefficient to Park–Ang fragility, for a six-storey office frame.
seed: 1

structure:
  use: rc_frame
  storey_heights: [4 m, 3 m, 3 m, 3 m, 3 m, 3 m]
  bay_widths: [6 m, 6 m, 6 m]
  frame_spacing: 5 m
  dead_load: 5.5 kN/m^2
  live_load: 1.8 kN/m^2
  max_live_load: 2.5 kN/m^2
  beams: {width: 30 cm, depth: 60 cm}
  columns:
    - {width: 60 cm, depth: 60 cm}
    - {width: 60 cm, depth: 60 cm}
    - {width: 55 cm, depth: 55 cm}
    - {width: 55 cm, depth: 55 cm}
    - {width: 45 cm, depth: 45 cm}
    - {width: 45 cm, depth: 45 cm}
  concrete: {use: kent_park, strength: 25 MPa}
  steel: {use: park_paulay, yield_strength: 420 MPa, ultimate_strength: 700 MPa}
  design: {use: mexico_city_1993, seismic_coefficient: 0.32, Q: 4}
  scatter: mendez_2001
  p_delta: true

hysteresis: takeda
ground_motion: {use: segmented, preset: el_centro_1940_ns}
intensity:
  measure: {use: sa, period: 0.8 s}
  levels: [0.3 g, 0.45 g, 0.6 g, 0.8 g, 1 g, 1.3 g, 1.6 g, 2 g, 2.5 g, 3.2 g]
sampler: {use: latin_hypercube, samples: 60}

damage_indices:
  worst_hinge: {use: park_ang, level: hinge}

criteria:
  park_ang:
    use: damage
    index: {use: park_ang, beta: 0.1}
    limits: {minor: 0.1, moderate: 0.25, severe: 0.4, collapse: 1}

analyses:
  fragility: {use: fragility}
  pushover: {use: pushover, max_drift: 15 %}
  damage: {use: damage_map, level: 7}
