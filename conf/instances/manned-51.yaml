# Zamzam and Elakkad's 51 cases with areas.
- {name: scholl/HESKIA@342, area: [138, 205, 216, 256, 324, 342]}
- {name: scholl/WEE-MAG@56, area: [27.73, 34, 40, 46, 50, 56]}
- {name: scholl/LUTZ3@75, area: [74, 75, 77, 79, 81]}
- {name: scholl/LUTZ2@16, area: [10, 15, 20, 25, 30]}
- {name: scholl/MUKHERJE@351, area: [171, 220, 270, 320, 351, 370, 400]}
- {name: scholl/ARC111@7520, area: [5689, 6689, 7689, 8689, 9689, 10689]}
- {name: scholl/ARC111@5755, area: [5689, 6689, 7689, 8689, 10689]}
- {name: scholl/BARTHOLD@805, area: [605, 705, 805, 905, 1005, 1105]}
- {name: scholl/BARTHOL2@85, area: [85, 90, 95, 100, 105]}
