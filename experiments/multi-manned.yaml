description: Two workers at a station against one, without and with areas (Zamzam and Elakkad, 2021)

algorithms: [manned-ga, auto]
seeds: 10
max_seeds: {auto: 1}
budget: {seconds: 10}
stages:
  no-area:
    instances: [manned-29, ntigen/P2@180]
    problem: {areas: none, max_workers: 2}
  one-worker:  # the paper's only result for the Nissan line without areas
    instances: [ntigen/P2@180]
    problem: {areas: none}
  with-area:
    instances: [manned-51, {name: ntigen/P2, cycle_time: [125, 150, 180], area: 4}]
    sweep: {max_workers: [1, 2]}
analysis: {published: [manned_no_area, manned_with_area, manned_nissan]}
