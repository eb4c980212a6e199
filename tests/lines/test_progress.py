import io
import sys

import tsalbp
from tests.naive import instance_of
from tsalbp.lines.progress import showing_progress, standing
from tsalbp.model.checker import check
from tsalbp.model.knowledge import Knowledge


def knowing(minimize, *lines):
    problem = tsalbp.Problem(instance_of([3, 3, 2]), cycle_time=6, minimize=minimize)
    knowledge = Knowledge(problem)
    for line in lines:
        knowledge.add(check(problem, tsalbp.Placement(line)))
    return knowledge


def test_it_tells_the_best_line_with_its_bound_or_the_span_of_a_front():
    assert standing(knowing("stations")) == "No line yet"
    assert standing(knowing("stations", [1, 2, 3])) == "Best line: stations 3 (bound 2)"
    front = knowing("stations,cycle_time", [1, 2, 3], [1, 1, 2])
    assert standing(front) == "2 lines, 1 proven: stations 2 to 3, cycle time 3 to 6"


def test_only_a_terminal_gets_it(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal in (False, True):
        monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
        monkeypatch.setattr(screen, "isatty", lambda answer=is_terminal: answer, raising=False)
        with showing_progress(600) as pulse:
            pulse(knowing("stations", [1, 2, 3]))
        assert ("stations 3 (bound 2)" in screen.getvalue() and "s left" in screen.getvalue()) == is_terminal
