# yaml-language-server: $schema=study.schema.json
version: 1
name: Fragility from a survey
description: Three fits to made-up counts of damaged buildings, and what follows from one of them.

analyses:
  fits: {use: overlay, of: [likelihood, least_squares, ordinal]}
  likelihood: &survey
    use: observations
    file: made_up/survey.csv
    measure: pga
    im: PGA
    total: buildings
    exceed: [slight, moderate, severe]
  least_squares: {<<: *survey, fit: least_squares}
  ordinal: {<<: *survey, fit: ordinal}
  rate:
    use: failure_rate
    of: ordinal
    hazard: &site {use: table, measure: pga, holds: return_periods, intensities: [0.01 g, 0.1 g, 0.3 g, 0.6 g, 2 g], values: [2, 50, 475, 2475, 100000]}
  loss: {use: loss, of: ordinal, hazard: *site, damage_factors: {slight: 5 %, moderate: 25 %, severe: 80 %}}
