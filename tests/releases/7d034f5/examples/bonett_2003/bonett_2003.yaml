# yaml-language-server: $schema=study.schema.json
version: 1
name: Bonett (2003), the full method beside the quick one
description: >
  A five-storey, two-bay frame under Yeh–Wen motions, sampled by an updated Latin hypercube. The source's chapter gives the
  method and the curves, but not the building or its motions, so the frame is ours: a light design for c = 0.15, with
  cracked sections and Takeda hinges, under our fit to El Centro 1940 NS. Severe damage begins at the source's drift of
  0.9 %; the other limits are assumed. The published curves are therefore a companion, and no benchmark. Gravity
  alone brings some beams close to cracking, so the first of the pushover's events comes very early and scatters widely.
seed: 2003

structure:
  use: rc_frame
  storey_heights: [3 m, 3 m, 3 m, 3 m, 3 m]
  bay_widths: [4.5 m, 4.5 m]
  frame_spacing: 4 m
  dead_load: 5 kN/m^2
  live_load: 0.5 kN/m^2
  max_live_load: 1.8 kN/m^2
  beams: {width: 30 cm, depth: 45 cm}
  columns: {width: 45 cm, depth: 45 cm}
  concrete: {use: mander, strength: 21 MPa}
  steel: {use: park_paulay, yield_strength: 420 MPa}
  design: {use: mexico_city_1993, seismic_coefficient: 0.15, Q: 2}
  stiffness: cracked
  p_delta: true
  scatter:
    concrete_strength: {distribution: lognormal, mean: 1.1, cov: 0.15}
    yield_strength: {distribution: lognormal, mean: 1.1, cov: 0.08}
    dead_load: {distribution: normal, mean: 1, cov: 0.08}
  damping: {ratio: {distribution: lognormal, mean: 5 %, cov: 0.2}}

hysteresis: takeda
ground_motion: {use: yeh_wen, preset: el_centro_1940_ns}
intensity:
  measure: pga
  levels: [0.002 g, 0.005 g, 0.012 g, 0.025 g, 0.05 g, 0.075 g, 0.1 g, 0.15 g, 0.2 g, 0.25 g, 0.3 g, 0.4 g, 0.6 g, 0.9 g, 1.3 g, 1.8 g, 2.5 g]
sampler: {use: updated_latin_hypercube, samples: 200}

criteria:
  drift: {use: drift, limits: {slight: 0.2 %, moderate: 0.4 %, severe: 0.9 %, collapse: 1.5 %}}
  events: {use: pushover_limits, events: {slight: cracking, moderate: yield, severe: peak, collapse: ultimate}}

analyses:
  beside_published: {use: overlay, of: [full.drift, published]}
  beside_quick: {use: overlay, of: [full.events, quick]}
  full: {use: demand_fit, demand: normal_polynomial, fit: least_squares, bootstrap: 200}
  quick: {use: quick, sampled: true, as_intensity: true}
  published:
    use: given_fragility
    measure: pga
    states:
      slight: {median: 0.045 g, dispersion: 0.25}
      moderate: {median: 0.076 g, dispersion: 0.30}
      severe: {median: 0.200 g, dispersion: 0.35}
      collapse: {median: 0.330 g, dispersion: 0.35}
  sensitivity: {use: sensitivity, criteria: drift}
  pushover: {use: pushover, direction: positive}

published:
  Bonett (2003), Table 4.2:
    base:
      full.drift.states.median: [0.045 g, 0.076 g, 0.200 g, 0.330 g]
      full.drift.states.dispersion: [0.25, 0.30, 0.35, 0.35]
