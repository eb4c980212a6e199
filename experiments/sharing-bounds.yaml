description: Space sharing, on the small instances against their optima and on the large ones against our bounds

algorithms: [cpsat]
instances: [sharing-large]
problem: {minimize: [stations], area: cycle-time}
budget: {seconds: 10}
stages:
  small:
    instances: [sharing-small]
    sweep: {space_ratio: [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]}
    budget: {seconds: 60}
  small-milp:
    algorithms: [milp]
    budget: {seconds: 60}
    instances:  # every 29th of the stage above
      - {name: scholl/ROSZIEG@14, space_ratio: 0}
      - {name: scholl/ROSZIEG@18, space_ratio: 0.01}
      - {name: scholl/ROSZIEG@25, space_ratio: 0.02}
      - {name: scholl/BUXEY@27, space_ratio: 0.05}
      - {name: scholl/BUXEY@33, space_ratio: 0.1}
      - {name: scholl/BUXEY@41, space_ratio: 0.2}
      - {name: scholl/BUXEY@54, space_ratio: 0.3}
      - {name: scholl/LUTZ1@1572, space_ratio: 0.4}
      - {name: scholl/LUTZ1@2020, space_ratio: 0.5}
      - {name: scholl/LUTZ1@2828, space_ratio: 0.6}
      - {name: scholl/GUNTHER@44, space_ratio: 0.7}
      - {name: scholl/GUNTHER@54, space_ratio: 0.8}
      - {name: scholl/GUNTHER@69, space_ratio: 0.9}
      - {name: scholl/HAHN@2004, space_ratio: 1}
      - {name: scholl/HAHN@3507, space_ratio: 0}
  unshared: {problem: {space_ratio: 0}}
  shared: {problem: {space_ratio: 0.1}}
  shared-beam: {algorithms: [beam], problem: {space_ratio: 0.1}, budget: {seconds: 5}}
