"""Evening the workers' loads of a finished line, by simulated annealing on their sum of squares.

    evener.py       shares the work among a front's lines, and keeps what the checker finds better
    annealing.py    one round on a stretch of stations: tasks are shifted and swapped
    stations.py     what a station costs, and by how much it breaks its limits
    borders.py      the same for shared space, which depends on the whole line
    state.py        the arrays

Precedences, allowed stations and tasks kept together always hold. Other limits may be broken on the way, at a price.
"""
