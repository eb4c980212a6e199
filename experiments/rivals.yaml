description: Our beam and CP-SAT model beside DIDP's CABS, on every ninth TSALBP-1 instance (needs didppy)

defaults: [tsalbp-1]
algorithms: [beam, cabs, cpsat]
algorithm:
  cabs: {_target_: "solvers/cabs.py:Cabs"}
budget: {seconds: 2}
instances:
  - {name: scholl/ARC111, cycle_time: [5755, 8356]}
  - {name: scholl/ARC83, cycle_time: [3985, 6842]}
  - {name: scholl/BARTHOL2, cycle_time: [89, 109, 142]}
  - {name: scholl/BARTHOLD, cycle_time: [513]}
  - {name: scholl/BUXEY, cycle_time: [36]}
  - {name: scholl/GUNTHER, cycle_time: [69]}
  - {name: scholl/HESKIA, cycle_time: [216]}
  - {name: scholl/JACKSON, cycle_time: [21]}
  - {name: scholl/KILBRID, cycle_time: [69]}
  - {name: scholl/LUTZ1, cycle_time: [1768]}
  - {name: scholl/LUTZ2, cycle_time: [16]}
  - {name: scholl/LUTZ3, cycle_time: [87]}
  - {name: scholl/MANSOOR, cycle_time: [48]}
  - {name: scholl/MITCHELL, cycle_time: [14]}
  - {name: scholl/MUKHERJE, cycle_time: [201, 351]}
  - {name: scholl/SAWYER30, cycle_time: [30]}
  - {name: scholl/SCHOLL, cycle_time: [1452, 1787, 2322]}
  - {name: scholl/TONGE70, cycle_time: [185, 364]}
  - {name: scholl/WARNECKE, cycle_time: [65, 104]}
  - {name: scholl/WEE-MAG, cycle_time: [35, 45]}
