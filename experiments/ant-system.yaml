description: The Ant System on Scholl's 269 instances, without and with areas (Bautista and Pereira, 2007)

algorithms: [ants-d, ants-r, ant-system]
algorithm:
  ants-d: {base: ant-system, direction: forward}
  ants-r: {base: ant-system, direction: reversed}
instances: [scholl-269]
problem: {minimize: [stations], area: cycle-time}
stop_at_optimum: true
stages:
  SALBP-1: {problem: {areas: times}, budget: {seconds: 30}}
  TSALBP-1: {problem: {areas: reversed}, budget: {seconds: 120}}
analysis: {published: [ant_system]}
