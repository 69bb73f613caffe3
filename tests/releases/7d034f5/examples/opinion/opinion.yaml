# yaml-language-server: $schema=study.schema.json
version: 1
name: Fragility from opinion
description: ATC-13's damage states, from the low, best and high damage factors of three made-up experts.

analyses:
  panel:
    use: opinion
    weights: {A: 2}
    experts:
      A: {VI: [0.1 %, 0.5 %, 2 %], VII: [1 %, 3 %, 7 %], VIII: [5 %, 10 %, 17 %], IX: [12 %, 22 %, 35 %], X: [25 %, 40 %, 60 %], XI: [40 %, 60 %, 80 %]}
      B: {VI: [0.2 %, 1 %, 3 %], VII: [2 %, 5 %, 10 %], VIII: [6 %, 14 %, 25 %], IX: [18 %, 30 %, 45 %], X: [35 %, 52 %, 70 %], XI: [55 %, 75 %, 90 %]}
      C: {VI: [0.05 %, 0.3 %, 1 %], VII: [0.5 %, 2 %, 5 %], VIII: [3 %, 7 %, 14 %], IX: [8 %, 17 %, 30 %], X: [20 %, 33 %, 50 %], XI: [35 %, 52 %, 70 %]}
  vulnerability: {use: loss, of: panel, damage_factors: atc_13}
