# Zamzam and Elakkad's 29 cases without areas.
- {name: scholl/HESKIA, cycle_time: [138, 205, 216, 256, 324, 342]}
- {name: scholl/KILBRID, cycle_time: [57, 79, 92, 110, 138, 184]}
- {name: scholl/TONGE70, cycle_time: [176, 364, 410, 468, 527]}
- {name: scholl/ARC83, cycle_time: [5048, 5853, 6842, 7571, 8412, 8998, 10816]}
- {name: scholl/ARC111, cycle_time: [8847, 10027, 10743, 11378, 17067]}
