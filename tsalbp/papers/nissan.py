"""What must be said wherever our figures stand beside certain published ones."""

NISSAN = "ntigen/P2"
OTHER_NISSAN_FILE = (
    "Our Nissan file has the published 140 tasks, total time and order strength, but it is not the very file of the "
    "2013 and 2021 studies: they state a time variability of 115 (here 24), and the latter needs at least 19 stations "
    "at an area of 4 (here 20)."
)
