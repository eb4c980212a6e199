# The 63 large instances of the thesis on space and tool sharing.
- {name: scholl/WARNECKE, cycle_time: [54, 56, 58, 60, 62, 65, 68, 71, 74, 78, 82, 86, 92, 97, 104, 111]}
- {name: scholl/WEE-MAG, cycle_time: [28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 45, 46, 47, 49, 50, 52, 54, 56]}
- {name: scholl/LUTZ2, cycle_time: [11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21]}
- {name: scholl/LUTZ3, cycle_time: [75, 79, 83, 87, 92, 97, 103, 110, 118, 127, 137, 150]}
