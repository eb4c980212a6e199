"""A state is a row of integers: its hash, parent and reserve, what remains of each bound's weight, and its tasks."""

BOUNDS = 8  # per state; a constant, so that the loops over them unroll
TIME, AREA, OTHER_BOUNDS = 0, 1, 2  # their order

KEY, PARENT, RESERVE, REMAINING = 0, 1, 2, 3
PLACED = REMAINING + BOUNDS  # from here on a bit per task, 64 to a word

STATION = 2**20  # the weight that one station holds, in the packing program and its cuts
CUT_BLOCK = 32  # cuts are summed so many at a time
