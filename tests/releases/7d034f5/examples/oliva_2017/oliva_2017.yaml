# yaml-language-server: $schema=study.schema.json
version: 1
name: Oliva (2017), frames of one and two storeys
description: >
  The twenty frames surveyed in Santa Tecla, in two classes, by N2 and by time history. The source's sections are lost with
  a figure and its five records cannot be shipped, so we assume: one plane frame for every 5 m of floor; columns of 30 cm with
  eight 16 mm bars, and beams of 25 × 40 cm; 210 kgf/cm² Mander concrete, cracked; Takeda hinges; and 16 motions from our fit to
  El Centro 1940 NS. The source's intensity is Sa at each building's own period; a class needs one measure, so ours is Sa at
  the mean period of our frames in that class, rounded.
seed: 2017

structure:
  use: rc_frame
  frame_spacing: 5 m
  dead_load: 300 kg/m2
  live_load: 50 kg/m2
  beams: {width: 25 cm, depth: 40 cm, top: {count: 4, diameter: 16 mm}, bottom: {count: 3, diameter: 16 mm}, hoops: {spacing: 10 cm}}
  columns: {width: 30 cm, depth: 30 cm, bars: {count: 8, diameter: 16 mm}, hoops: {spacing: 10 cm, legs: 3}}
  concrete: {use: mander, strength: 210 kg/cm2}
  steel: {use: park_paulay, yield_strength: 4200 kg/cm2, ultimate_strain: 0.06}
  stiffness: cracked
  p_delta: true

hysteresis: takeda
ground_motion: {use: segmented, preset: el_centro_1940_ns, duration: 30 s, count: 16}
intensity:
  levels: [0.02 g, 0.035 g, 0.06 g, 0.1 g, 0.15 g, 0.22 g, 0.33 g, 0.5 g, 0.7 g, 1 g, 1.4 g, 2 g, 2.8 g]

criteria:
  drift: {use: drift, preset: oliva_2017}

analyses:
  classes: {use: building_class, of: building, beside: published}
  building: {use: regression_by_state, bootstrap: 100}

compare:
  solver: [n2, native]

# Bays and storeys from Table 3.4.1.1; the published curves from Tables 3.5.1 and 4.1.3.
cases:
  model 1: &one
    group: one storey
    structure.bay_widths: [5 m, 5 m, 5 m, 5 m]
    structure.storey_heights: [3 m]
    intensity.measure: &one_period {use: sa, period: 0.5 s}
    analyses.published:
      use: given_fragility
      measure: *one_period
      states:
        slight: {median: 0.2064 g, dispersion: 0.904}
        moderate: {median: 1.2401 g, dispersion: 0.8029}
        extensive: {median: 2.176 g, dispersion: 0.4796}
        collapse: {median: 3.0253 g, dispersion: 0.3024}
  model 2: {<<: *one, structure.bay_widths: [4.5 m, 4.5 m, 4.5 m, 4.5 m, 2 m], structure.storey_heights: [3 m]}
  model 3: {<<: *one, structure.bay_widths: [4 m, 4 m, 4 m, 4 m, 4 m], structure.storey_heights: [3 m]}
  model 4: {<<: *one, structure.bay_widths: [5 m, 5 m, 5 m, 5 m], structure.storey_heights: [3.5 m]}
  model 5: {<<: *one, structure.bay_widths: [4.5 m, 4.5 m, 4.5 m, 4.5 m, 2 m], structure.storey_heights: [3.5 m]}
  model 6: {<<: *one, structure.bay_widths: [4 m, 4 m, 4 m, 4 m, 4 m], structure.storey_heights: [3.5 m]}
  model 7: {<<: *one, structure.bay_widths: [5 m, 5 m, 5 m, 5 m], structure.storey_heights: [4 m]}
  model 8: {<<: *one, structure.bay_widths: [4.5 m, 4.5 m, 4.5 m, 4.5 m, 2 m], structure.storey_heights: [4 m]}
  model 9: {<<: *one, structure.bay_widths: [4 m, 4 m, 4 m, 4 m, 4 m], structure.storey_heights: [4 m]}
  model 10: {<<: *one, structure.bay_widths: [5 m, 5 m, 5 m, 5 m, 5 m], structure.storey_heights: [3.5 m]}
  model 11: &two
    group: two storeys
    structure.bay_widths: [5 m, 5 m, 5 m, 4 m]
    structure.storey_heights: [3.5 m, 3.5 m]
    intensity.measure: &two_period {use: sa, period: 1 s}
    analyses.published:
      use: given_fragility
      measure: *two_period
      states:
        slight: {median: 0.0303 g, dispersion: 0.5671}
        moderate: {median: 0.1722 g, dispersion: 0.6561}
        extensive: {median: 0.3232 g, dispersion: 0.3859}
        collapse: {median: 0.5888 g, dispersion: 0.451}
  model 12: {<<: *two, structure.bay_widths: [4.5 m, 4.5 m, 4.5 m, 5.5 m], structure.storey_heights: [3.5 m, 3.5 m]}
  model 13: {<<: *two, structure.bay_widths: [4 m, 4 m, 4 m, 4 m, 3 m], structure.storey_heights: [3.5 m, 3.5 m]}
  model 14: {<<: *two, structure.bay_widths: [5 m, 5 m, 5 m, 5 m, 5 m], structure.storey_heights: [3.5 m, 3.5 m]}
  model 15: {<<: *two, structure.bay_widths: [4 m, 4 m, 4 m, 4 m, 4 m, 5 m], structure.storey_heights: [4 m, 3.5 m]}
  model 16: {<<: *two, structure.bay_widths: [5 m, 5 m, 5 m, 5 m, 5 m, 5 m], structure.storey_heights: [4 m, 4 m]}
  model 17: {<<: *two, structure.bay_widths: [5 m, 5 m, 5 m, 5 m, 5 m, 5 m], structure.storey_heights: [3.5 m, 3.5 m]}
  model 18: {<<: *two, structure.bay_widths: [4 m, 4 m, 4 m, 4 m, 4 m, 4 m], structure.storey_heights: [4 m, 4 m]}
  model 19: {<<: *two, structure.bay_widths: [5 m, 5 m, 5 m, 5 m, 5 m, 5 m], structure.storey_heights: [4 m, 3.5 m]}
  model 20: {<<: *two, structure.bay_widths: [4.5 m, 4.5 m, 4.5 m, 4.5 m, 4.5 m, 3.5 m], structure.storey_heights: [3.5 m, 3.5 m]}

published:
  Oliva (2017), medians:
    comparisons:
      classes.drift.classes.one storey / n2.states.median: [0.2064 g, 1.2401 g, 2.1760 g, 3.0253 g]
      classes.drift.classes.two storeys / n2.states.median: [0.0303 g, 0.1722 g, 0.3232 g, 0.5888 g]
