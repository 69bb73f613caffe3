# yaml-language-server: $schema=study.schema.json
version: 1
name: Failure rates of three-storey frames
description: >
  The five cases of a UNAM thesis that applies Esteva and Ruiz's (1989) method, from the frame to the annual rate. Its
  figures are lost, so we assume: one bay of 6 m and storeys of 3 m, with no joint zones; E = 10000 √f'c; the dead load that
  gives the stated period of 0.85 s; hoops at 15 cm; independent storey ductilities; no P-delta; and twenty motions from our
  fit to the first 30 s of El Centro 1940 NS.
seed: 1989

structure:
  use: rc_frame
  storey_heights: [3 m, 3 m, 3 m]
  bay_widths: 6 m
  frame_spacing: 3 m
  rigid_joint_zones: 0
  dead_load: 570 kg/m2
  live_load: 70 kg/m2
  concrete: {use: kent_park, strength: 200 kg/cm2, modulus: 141421 kg/cm2}
  steel: {use: park_paulay, yield_strength: 4200 kg/cm2}
  scatter: esteva_ruiz_poor
  hardening_ratio: 2 %
  hinge_failure: false
  collapse_drift: 30 %

hysteresis: takeda
ground_motion: {use: segmented, preset: el_centro_1940_ns, duration: 30 s, count: 20}
intensity:
  measure: pga
  levels: [247 cm/s^2, 309 cm/s^2, 402 cm/s^2, 494 cm/s^2, 550 cm/s^2, 700 cm/s^2, 800 cm/s^2, 1000 cm/s^2]
sampler: {use: latin_hypercube, samples: 200}

criteria:
  q: {use: storey_ductility, nominal_ductility: 4, cov: 0.3, correlation: 0, pushover: {max_drift: 6 %}}

analyses:
  regression: {use: regression, method: two_step}
  rate:
    use: failure_rate
    of: regression
    design_intensity: 275.66 cm/s^2
    hazard: {use: esteva_ruiz, measure: pga, K: 129.5, unit: cm/s^2, r: 1.6, e: 1, largest: 1125 cm/s^2}
  sensitivity: sensitivity

# The steel is that of the source's Table 4.3; a column has half of it in each face.
cases:
  "1: T 0.85 s, μ* 2":
    group: long period
    analyses.regression.second: criteria.q.nominal_ductility
    criteria.q.nominal_ductility: 2
    structure.columns: {<<: &column {width: 35 cm, depth: 35 cm, hoops: {spacing: 15 cm}}, bars: {area: 12 cm^2, layers: 2}}
    structure.beams:
      - {<<: &beam {width: 20 cm, depth: 40 cm, midspan: {area: 4 cm^2}, hoops: {spacing: 15 cm}},
         top: {area: 11.7 cm^2, diameter: 25 mm}, bottom: {area: 6.58 cm^2}}
      - {<<: *beam, top: {area: 10.4 cm^2, diameter: 25 mm}, bottom: {area: 5.29 cm^2}}
      - {<<: *beam, top: {area: 6.6 cm^2}, bottom: {area: 1.42 cm^2}}
  "2: T 0.85 s, μ* 4":
    group: long period
    analyses.regression.second: criteria.q.nominal_ductility
    structure.columns: {<<: *column, bars: {area: 8 cm^2, layers: 2}}
    structure.beams:
      - {<<: *beam, top: {area: 7.87 cm^2}, bottom: {area: 2.58 cm^2}}
      - {<<: *beam, top: {area: 7.87 cm^2}, bottom: {area: 2.58 cm^2}}
      - {<<: *beam, top: {area: 5.68 cm^2}, bottom: {area: 1.42 cm^2}}
  "3: T 0.36 s, V 0.3": &stiff
    group: short period
    analyses.regression.second: criteria.q.cov
    structure.scatter: esteva_ruiz_good
    structure.columns:
      - {<<: *column, stiffness_factor: 5.6, bars: {area: 9.92 cm^2, layers: 2}}
      - {<<: *column, stiffness_factor: 5.6, bars: {area: 7.54 cm^2, layers: 2}}
      - {<<: *column, stiffness_factor: 5.6, bars: {area: 11.9 cm^2, layers: 2}}
    structure.beams:
      - {<<: *beam, stiffness_factor: 5.6, top: {area: 8.38 cm^2}, bottom: {area: 2.68 cm^2}, midspan: {area: 3.57 cm^2}}
      - {<<: *beam, stiffness_factor: 5.6, top: {area: 8.09 cm^2}, bottom: {area: 1.89 cm^2}, midspan: {area: 3.18 cm^2}}
      - {<<: *beam, stiffness_factor: 5.6, top: {area: 5.61 cm^2}, bottom: {area: 0.21 cm^2}, midspan: {area: 3.98 cm^2}}
  "4: T 0.36 s, V 0.6":
    <<: *stiff
    criteria.q.cov: 0.6
  "5: as 3, poorly correlated":
    <<: *stiff
    group: alone
    analyses.regression.second: null
    structure.scatter: esteva_ruiz_poor

# The rate of case 5 is illegible in the source; this one follows from its regression.
published:
  Annual rates of failure:
    "1: T 0.85 s, μ* 2": {rate.q.annual_rate: 3.472e-3}
    "2: T 0.85 s, μ* 4": {rate.q.annual_rate: 2.660e-3}
    "3: T 0.36 s, V 0.3": {rate.q.annual_rate: 7.703e-3}
    "4: T 0.36 s, V 0.6": {rate.q.annual_rate: 5.742e-3}
    "5: as 3, poorly correlated": {rate.q.annual_rate: 6.535e-3}
  Regressions of ln Q:
    "1: T 0.85 s, μ* 2": {regression.q.regressions.failure.slope: 1.258, regression.q.regressions.failure.second: -0.069, regression.q.regressions.failure.deviation: 0.3659}
    "3: T 0.36 s, V 0.3": {regression.q.regressions.failure.slope: 2.175, regression.q.regressions.failure.second: -1.023, regression.q.regressions.failure.deviation: 0.417}
    "5: as 3, poorly correlated": {regression.q.regressions.failure.slope: 2.463, regression.q.regressions.failure.deviation: 0.381}
