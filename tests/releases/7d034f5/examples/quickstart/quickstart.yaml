# yaml-language-server: $schema=study.schema.json
version: 1
name: Quickstart
description: How much does the fragility of a three-storey frame depend on its hysteresis rule?
seed: 1

structure:
  use: frame
  storey_heights: [3.8 m, 3 m, 3 m]
  bay_widths: [5.5 m, 5.5 m]
  floor_masses: [38 t, 38 t, 30 t]
  beams:
    - EI: 55000 kN*m^2
      yield_moment: {distribution: lognormal, mean: 120 kN*m, cov: 0.12}
  columns:
    - EI: 80000 kN*m^2
      # With a correlation, every column has its own draw.
      yield_moment: {distribution: lognormal, mean: 210 kN*m, cov: 0.12, correlation: 0.7}
  hardening_ratio: 2 %
  damping: {ratio: 5 %}
  p_delta: true

ground_motion:
  use: clough_penzien
  ground_frequency: {distribution: lognormal, mean: 2 Hz, cov: 0.3}
  duration: 20 s
  envelope: {use: amin_ang, decay_start: 9 s, decay_rate: 0.25 1/s}

intensity:
  measure: pga
  levels: [0.1 g, 0.15 g, 0.2 g, 0.3 g, 0.4 g, 0.5 g, 0.65 g, 0.8 g, 1 g, 1.3 g]

sampler: {use: latin_hypercube, samples: 30}

criteria:
  drift:
    use: drift
    limits: {slight: 0.4 %, moderate: 1 %, extensive: 2.5 %}

analyses:
  fragility: {use: fragility}

compare:
  hysteresis: [bilinear, clough, takeda]
