# A made-up line for a small centrifugal pump. Times are in seconds, areas in square metres of parts at the station.
name: pump
cycle_time: 60
tasks:
  - {name: load frame, time: 14, area: 2.4}
  - {name: deburr shaft, time: 11, area: 0.6}
  - {name: press bearings, time: 32, area: 1.1, after: [deburr shaft]}
  - {name: fit circlips, time: 9, area: 0.2, after: [press bearings]}
  - {name: insert shaft, time: 24, area: 0.4, after: [load frame, fit circlips]}
  - {name: bearing covers, time: 21, area: 0.8, after: [insert shaft]}
  - {name: oil sight glass, time: 8, area: 0.2, after: [load frame]}
  - {name: back plate, time: 18, area: 1.5, after: [bearing covers]}
  - {name: shaft seal, time: 35, area: 0.5, after: [back plate]}
  - {name: balance impeller, time: 27, area: 1.8}
  - {name: mount impeller, time: 19, area: 0.3, after: [shaft seal, balance impeller]}
  - {name: wear ring, time: 16, area: 0.7}
  - {name: drain plug, time: 6, area: 0.1, after: [wear ring]}
  - {name: bolt casing, time: 38, area: 2.6, after: [mount impeller, wear ring]}
  - {name: leak test, time: 41, area: 1.2, after: [bolt casing, drain plug]}
  - {name: wire motor, time: 26, area: 2.8}
  - {name: align coupling, time: 29, area: 0.9, after: [bearing covers, wire motor]}
  - {name: fill oil, time: 12, area: 0.6, after: [bearing covers, oil sight glass]}
  - {name: coupling guard, time: 13, area: 1.0, after: [align coupling]}
  - {name: label and pack, time: 22, area: 2.2, after: [leak test, fill oil, coupling guard]}
