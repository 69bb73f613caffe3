# yaml-language-server: $schema=../schemas/study.schema.json
version: 1
name: Your own model
description: >
  One two-storey building, solved three ways on the same samples: natively, by an OpenSeesPy function, and by an outside
  program. It needs the opensees extra. This study runs the code that it names.

variables:
  strength_kN: {distribution: lognormal, mean: 300, cov: 0.15}

structure: {use: external, storey_heights: [3 m, 3 m]}
ground_motion: {use: clough_penzien, ground_frequency: 2.4 Hz, duration: 15 s}
intensity: {measure: pga, levels: [0.3 g, 0.5 g, 0.8 g]}
sampler: {use: latin_hypercube, samples: 20}
criteria:
  drift: {use: drift, limit: 1 %}
analyses:
  reliability: reliability

cases:
  native:
    structure:
      use: shear_building
      storey_heights: [3 m, 3 m]
      floor_masses: 40 t
      stiffness: 40000 kN/m
      yield_shear: {variable: strength_kN, times: 1 kN}
      hardening_ratio: 3 %
      damping: {model: mass}
  OpenSeesPy:
    solver:
      use: opensees_model
      file: own/two_storeys.py
      values: {strength_kN: {variable: strength_kN}}
  program:
    solver:
      use: command
      command: ["{{python}}", storeys_program.py, deck.txt]
      files: own/storeys_program.py
      template: own/deck.txt
      values: {strength_kN: {variable: strength_kN}}
      outputs:
        peak_drift: {pattern: 'DRIFT (\S+) %', factor: 0.01}
      time_limit: 30 s
      max_failures: 5
