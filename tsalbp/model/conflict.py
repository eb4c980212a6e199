"""Naming a small set of rules that no line can keep: all are left out in turn, and those that are missed stay."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from tsalbp.model.errors import count, quoted
from tsalbp.model.numbers import plain, unscale
from tsalbp.model.problem import Problem, restated
from tsalbp.model.rules.rule import Restriction

T = TypeVar("T")

LIMITS = ("max_moves", "stations", "area", "cycle_time")
PRECEDENCES = "precedences"
MOST_ARCS, MOST_RESTRICTIONS = 4, 8  # that are named one by one


def conflict_in(problem: Problem, has_no_line: Callable[[Problem], bool]) -> str:
    """For a problem with no line. `has_no_line` may say False when in doubt; the set named is then larger."""
    arcs = problem.instance.arcs
    limits = [name for name in LIMITS if getattr(problem, name) is not None]
    rules = [PRECEDENCES, *limits, *problem.instance.all_of(Restriction)]
    rules = _needed(rules, lambda kept: has_no_line(_with_only(problem, kept, arcs)))
    if PRECEDENCES in rules and "max_moves" not in rules:  # too few moves are the plain cause, whichever arcs bind
        arcs = tuple(_needed(arcs, lambda kept: has_no_line(_with_only(problem, rules, kept))))
    *first, last = _words(_with_only(problem, rules, arcs), problem.stations_today)
    joint = ", and " if len(first) == 1 else "; and "
    return f"{'; '.join(first)}{joint * bool(first)}{last}. No line can keep all of this, so loosen a part of it."


def _needed(items: Sequence[T], suffice: Callable[[list[T]], bool]) -> list[T]:
    """Leaves out halves, then quarters, and at last single items."""
    kept, size = list(items), len(items)
    while size:
        start = 0
        while start < len(kept):
            if suffice(rest := kept[:start] + kept[start + size :]):
                kept = rest
            else:
                start += size
        size = 0 if size == 1 else (size + 1) // 2
    return kept


def _with_only(problem: Problem, rules: Sequence[Any], arcs: Sequence[tuple[int, int]]) -> Problem:
    """The question whether any line keeps these."""
    instance = replace(
        problem.instance,
        arcs=tuple(arcs) if PRECEDENCES in rules else (),
        rule_data=tuple(rule for rule in rules if isinstance(rule, Restriction)),
    )
    dropped: dict[str, Any] = {name: None for name in LIMITS if name not in rules}
    dropped |= {"space_limit": None} if "area" in dropped else {}
    dropped |= {"from_line": None} if "max_moves" in dropped else {}
    return restated(problem, instance=instance, minimize=(), smooth=None, **dropped)


def _words(problem: Problem, stations_today: int) -> Iterator[str]:
    names, arcs, restrictions = problem.instance.tasks, problem.instance.arcs, problem.instance.all_of(Restriction)
    yield from (restriction.words(names) for restriction in restrictions[:MOST_RESTRICTIONS])
    if len(restrictions) > MOST_RESTRICTIONS:
        yield f"there are {count(len(restrictions) - MOST_RESTRICTIONS, 'more restriction')}"
    if len(arcs) > MOST_ARCS or (arcs and problem.max_moves is not None):
        yield "the precedences hold"
    else:
        yield from (f"{quoted(names[before])} comes before {quoted(names[after])}" for before, after in arcs)
    yield from _limit_words(problem, stations_today)


def _limit_words(problem: Problem, stations_today: int) -> Iterator[str]:
    scaled = problem.scaled
    time, area = problem.restrictions.need if problem.restrictions else (0, 0)
    if problem.cycle_time is not None:
        limit = f"{plain(problem.cycle_time):.10g}{' under every demand plan' * problem.robust}"
        if time > scaled.limits.cycle_time and problem.max_workers == 1:
            yield f"together they take {unscale(time, scaled.time_scale):.10g}, more than the cycle time of {limit}"
        else:
            yield f"the cycle time is {limit}"
    if problem.area is not None:
        limit = f"{plain(problem.area):.10g}"
        if area > scaled.limits.area + 2 * scaled.space_limit:
            needed = unscale(area, scaled.area_scale)
            yield f"together they need an area of {needed:.10g}, more than a station's {limit}"
        else:
            yield f"a station's area is {limit}"
    if problem.stations is not None:
        as_today = ", as today (--stations allows more)" * (problem.stations == stations_today)
        yield f"the line may have {count(problem.stations, 'station')} at most{as_today}"
    if problem.max_moves is not None:
        yield f"at most {count(problem.max_moves, 'task')} may move" if problem.max_moves else "no task may move"
