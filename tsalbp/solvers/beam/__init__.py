"""Our own solver: an anytime beam search over station loads, which proves what it can.

It is station-oriented branch, bound and remember (Sewell and Jacobson, 2012), breadth first, with maximal loads and
Jackson's dominance rule. Each level keeps only its best states; a search that never had to drop one is a proof.

    solver.py       the Solver, and its threads
    strategy/       which question to ask next, with what kind of attempt, and what follows from it
    bounds/         lower bounds on the stations. To add one, open bounds/functions.py
    direction.py    the tasks as seen from either end of the line, and which dominate which
    kernel/         one attempt, and the packing program, compiled

Each imports only from those below it. The words that are not the literature's:

    box         upper limits on a line's measures: stations, cycle time, area and so on
    gap         a largest box in which a new point of the front could still lie
    question    is there a line within this box?
    climb       a proof on a box near the bound, and not near the best line
    attempt     one run of the kernel on a question. `strategy.gaps.Kind` lists the kinds
    heuristic   an attempt's direction, order of tasks, and weights for scoring states
    state       the set of tasks in the stations filled so far. A level holds the states of one number of stations
    reserve     what a state hands to the next station: space, if that is shared, or the workers or moves left
    candidate   a task that could be in the next station's load. It is due if its tail allows no later station
    bundle      tasks that share a station. A task's kind stands for its other restrictions
    home        a task's station in today's line
    rush        what a load must take now, for tasks that are allowed only up to some later station
    crew        the workers of one station
    cut         dropping a state or a load that no bound or dominance rules out. The attempt then proves nothing
    cuts        weights from the packing program for one state, which rule out others too, as cutting planes do
    idle        what the first or the last stations must leave unused, as proofs have found on their way
    pacing      keeping slack back for later stations, which no bound demands
    work        effort, counted in steps of some twenty nanoseconds and never by the clock, so that a run repeats
"""
