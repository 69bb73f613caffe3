# yaml-language-server: $schema=../schemas/study.schema.json
version: 1
name: Five methods for one probability
description: >
  The probability that a two-storey frame exceeds a drift of 2 % in one earthquake, estimated by five methods under eight seeds each.
plugins: [own/wide_sampler.py]

structure:
  use: frame
  storey_heights: [3.5 m, 3 m]
  bay_widths: 5.5 m
  floor_masses: [24 t, 20 t]
  beams:
    - EI: 55000 kN*m^2
      yield_moment: {distribution: lognormal, mean: 130 kN*m, cov: 0.12}
  columns:
    - EI: 60000 kN*m^2
      yield_moment: {distribution: lognormal, mean: 170 kN*m, cov: 0.12}
  hardening_ratio: 2 %
  p_delta: true

# Every run has a motion of its own, and an intensity drawn for it.
ground_motion:
  use: clough_penzien
  ground_frequency: 2 Hz
  duration: 8 s
  time_step: 0.02 s
  envelope: {use: amin_ang, rise_time: 1 s, decay_start: 4 s, decay_rate: 0.8 1/s}
intensity:
  measure: {use: sa, period: T1}
  levels: {distribution: lognormal, median: 0.35 g, dispersion: 0.7}

criteria:
  drift: {use: drift, limit: 2 %}

analyses:
  estimate: reliability
  # The reference is from 60,000 runs, which take some minutes. To repeat them:
  # --set cases=null --set seed=0 --set "sampler={use: monte_carlo, samples: 60000}"
  methods: {use: method_comparison, of: estimate, reference: 0.0123, reference_cov: 0.037}

cases:
  Monte Carlo: {sampler: {use: monte_carlo, samples: 600}}
  Sobol: {sampler: {use: sobol, samples: 512}}
  wide: {sampler: {use: wide, samples: 900}}
  cross-entropy: {sampler: {use: cross_entropy, samples: 300, pilot: 100}}
  subset simulation: {analyses.estimate: {use: subset_simulation, samples: 300, check_samples: 40}}

compare:
  seed: [1, 2, 3, 4, 5, 6, 7, 8]
