# The 31 small instances of the thesis on space and tool sharing.
- {name: scholl/ROSZIEG, cycle_time: [14, 16, 18, 21, 25, 32]}
- {name: scholl/BUXEY, cycle_time: [27, 30, 33, 36, 41, 47, 54]}
- {name: scholl/LUTZ1, cycle_time: [1414, 1572, 1768, 2020, 2357, 2828]}
- {name: scholl/GUNTHER, cycle_time: [41, 44, 49, 54, 61, 69, 81]}
- {name: scholl/HAHN, cycle_time: [2004, 2338, 2806, 3507, 4676]}
