"""Each claim on tables made to hold it, to hold it in part, to fail it, and to say too little."""

from collections import defaultdict

import polars as pl
import pytest

import tsalbp
from tests.folders import FAILED, folder_with, said
from tsalbp.analysis.claims import Evidence, Stage, judged
from tsalbp.papers import CLAIMS
from tsalbp.reference.known import published

HELD, IN_PART, NOT_HELD, TOO_LITTLE = "held", "in part", "not held", "too little data"
COLONIES = ["bic-0", "bic-1", "bic-2", "comp", "macs", "moaq", "mona", "paco"]
PAPER = pl.read_csv(published("moaco_ranks")).sort("mean_rank_a")
ORDER = [name.replace("*", "-blind") for name in PAPER["algorithm"]]


def table(name, *rows, **columns):
    frame = pl.DataFrame(list(rows) or columns, infer_schema_length=None)
    return {name: frame.with_columns(**{key: pl.lit(key) for key in {"stage", "algorithm"} - {*frame.columns}})}


def twins(blind_wins=24, gap=0.0, colonies=8):
    pairs = [(name, indicator) for name in COLONIES[:colonies] for indicator in ("hypervolume", "epsilon", "coverage")]
    ahead = ["blind"] * blind_wins + ["heuristic"] * 24
    rows = [{"algorithm": a, "indicator": i, "ahead": side} for (a, i), side in zip(pairs, ahead)]
    return table("twins", *(row | {"heuristic": 0.5, "blind": 0.5 + gap} for row in rows))


def times(*ratios):
    return table("times", algorithm=COLONIES[: len(ratios)], heuristic_ratio=ratios)


def ranked(order):
    theirs = dict(zip(ORDER, PAPER["mean_rank_a"]))
    ranks = {"mean_rank": range(len(order)), "published_mean_rank": [theirs[name] for name in order]}
    return table("published_ranks", algorithm=order, **ranks)


def ends(*finders):
    return ranked(ORDER) | table("front_ends", reached_by=finders)


def optima(both, forward=200, backward=210, against="the optimum", excess=0.0, instances=269):
    names, reached = ["better of d and r", "d", "r"], [both, forward, backward]
    common = {"against": against, "instances": instances, "without_line": 0, "mean_excess": excess}
    return table("optima", *({"algorithm": name, "reached": n} | common for name, n in zip(names, reached)))


def excess(mean, **more):
    return optima(50, against="the optimum without areas", excess=mean, **more)


def totals(stations, workers, cases=29):
    row = {"stations": stations, "workers": workers, "published_stations": 6, "published_workers": 9}
    return table("manned_no_area", *[row] * cases)


def savings(fewer, more, cases=51):
    rows = ({"stations_deviation": -(k < fewer), "workers_deviation": int(k < more)} for k in range(cases))
    return table("manned_with_area", *(row | {"published_stations": 1, "single_stations": 1} for row in rows))


def gains(*saved):
    rising = list(range(len(saved)))
    measures = {"longest_over_cycle_time": rising, "time_variability": rising}
    return table(
        "manned_instances", graph=list(map(str, rising)), mean_stations_deviation=[-x for x in saved], **measures
    )


def trends(*rhos):
    names = {"instance": list(map(str, rhos)), "source": ["this study"] * len(rhos)}
    return table("robustness_trend", **names, spearman=rhos, largest_overload_spearman=rhos)


def nissan(first, second, demand="plain"):
    theirs = {"published_stations": [18, 19], "published_area": [6.09, 5.0]}
    return table(
        "robustness", instance=["P2"] * 2, demand=[demand] * 2, stations=[18, 19], area=[first, second], **theirs
    )


def steps(improvements, compared=31):
    row = {"improvements": improvements, "compared": compared, "published_improvements": 10, "published_compared": 31}
    return table("space_steps", row)


def fit(model, **terms):
    """Each term has its estimate, its p and what was published."""
    return [
        dict(zip(("estimate", "p", "published"), row)) | {"model": model, "term": term} for term, row in terms.items()
    ]


def space_fits(r_squared=0.9, ratio=-1.0, p=0.01, observations=10):
    rows = fit("improvements per step", **{"R squared": (r_squared, None, "0.909")})
    rows += fit("odds of improving at a step", ratio=(ratio, p, "negative"), stations=(1.0, 0.01, "positive"))
    return table("space_fits", *(row | {"observations": observations} for row in rows))


def tool_odds(kinds, p=0.01):
    terms = {"kinds": (kinds, p, "negative"), "tool space": (1.0, 0.01, "positive")}
    return table("tool_fits", *fit("odds of improving with tools alone", **terms))


def percent(*estimates):
    terms = {
        str(k): (value, 0.5, theirs) for k, (value, theirs) in enumerate(zip(estimates, ("-3", "2", "360", "-48")))
    }
    return table("tool_fits", *fit("percent improved", **terms))


def closed(mean, improvements=100):
    row = {"closed_per_improvement": mean, "published_closed_per_improvement": 1.18, "improvements": improvements}
    return table("tool_totals", row)


def solved(which, proven, most=1.0, problems=100):
    row = {"set": which, "problems": problems, "proven": proven, "stations_proven": proven, "median": 1.0, "most": most}
    return table("sharing_times", row)


GAINS = [gains(*range(8)), gains(3, 0, 1, 6, 2, 7, 4, 5), gains(*range(8, 0, -1)), gains(1, 2, 3)]
TRENDS = [trends(-0.9, -0.5), trends(-0.9, 0.5), trends(0.1, 0.2, -0.3), trends(-1.0)]
CASES = {
    "blind-wins": [twins(24), twins(18), twins(17), twins(colonies=7)],
    "twins-close": [twins(gap=0.01), twins(gap=-0.04), twins(gap=0.06), twins(colonies=7)],
    "heuristic-price": [times(*[2.0] * 8), times(*[1.1] * 7, 2.0), times(*[1.1] * 8), times(2.0)],
    "leaders": [
        ranked(ORDER[3::-1] + ORDER[4:]),
        ranked(ORDER[2:] + ORDER[:2]),
        ranked(ORDER[::-1]),
        ranked(ORDER[1:]),
    ],
    "ranking": [ranked(ORDER), ranked(ORDER[1:] + ORDER[:1]), ranked(ORDER[::-1]), ranked(ORDER[:8])],
    "idea-last": [ranked(ORDER), ranked(ORDER[2:] + ORDER[:2]), ranked(ORDER[::-1]), ranked(ORDER[:-1])],
    "idea-ends": [ends("idea", "idea", "a"), ends("a, idea", "idea", "a"), ends("a", "a", "idea"), ranked(ORDER)],
    "optima": [optima(227), optima(214), optima(213), optima(227, instances=268)],
    "excess": [excess(2.3), excess(2.5), excess(2.7), excess(2.3, instances=10)],
    "both-ways": [optima(215), optima(210), optima(200, backward=200), optima(215, instances=10)],
    "totals": [totals(6, 9), totals(7, 9), totals(7, 10), totals(6, 9, cases=28)],
    "saves-stations": [savings(17, 4), savings(17, 10), savings(8, 0), savings(17, 4, cases=50)],
    "longest-task": GAINS,
    "variability": GAINS,
    "nissan-lines": [nissan(6.0, 5.0), nissan(6.0, 5.5), nissan(7.0, 5.5), nissan(6.0, 5.0, "no overload")],
    "fewer-overloads": TRENDS,
    "smaller-overloads": TRENDS,
    "space-saves": [steps(8), steps(5), steps(4), steps(10, compared=30)],
    "inverse-law": [space_fits(0.8), space_fits(0.6), space_fits(0.4), space_fits(observations=5)],
    "space-odds": [space_fits(), space_fits(p=0.2), space_fits(ratio=1.0), space_fits(observations=5)],
    "tool-odds": [tool_odds(-1.0), tool_odds(-1.0, p=0.2), tool_odds(1.0), tool_odds(None)],
    "tools-and-space": [percent(-1, 1, 1, -1), percent(-1, 1, 1, 1), percent(1, 1, 1, 1), percent(-1, 1)],
    "stations-closed": [closed(1.1), closed(1.4), closed(2.0), closed(1.18, improvements=3)],
    "small-set": [
        solved("small", 100),
        solved("small", 100, 500.0),
        solved("small", 80),
        solved("small", 5, problems=5),
    ],
    "large-set": [solved("large", 0), solved("large", 49), solved("large", 50), solved("small", 0)],
}


def verdicts(claim, tables, **stage):
    stage = Stage(341, "1 s", is_matched=claim.name in ("twins-close", "heuristic-price"))._replace(**stage)
    return judged([claim], Evidence(tables, defaultdict(lambda: stage, stage=stage)))["verdict"].to_list()


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_a_claim_gets_each_verdict_on_data_made_for_it(claim):
    assert [verdicts(claim, tables) for tables in CASES[claim.name]] == [[HELD], [IN_PART], [NOT_HELD], [TOO_LITTLE]]
    assert verdicts(claim, {}) == verdicts(claim, CASES[claim.name][0], is_finished=False) == [TOO_LITTLE]


def test_a_few_instances_decide_nothing_however_many_problems_a_sweep_makes_of_them():
    names = ("blind-wins", "leaders", "ranking", "idea-last", "inverse-law", "space-odds", "tool-odds")
    names += ("tools-and-space", "stations-closed", "small-set", "large-set")
    for claim in (claim for claim in CLAIMS if claim.name in names):
        assert verdicts(claim, CASES[claim.name][0], instances=5) == [TOO_LITTLE]


def test_a_study_that_names_a_papers_table_gets_its_claims_with_the_budget(tmp_path):
    fronts = {name: [(2, 10)] if name.endswith("blind") else [(3, 20)] for name in ORDER}
    keys = {"instances": ["generated/n12-1..6"], "analysis": {"published": ["moaco_ranks"]}}
    results = tsalbp.open_results(folder_with(tmp_path / "whole", fronts, **keys))
    row = results.tables["claims"].filter(claim="blind-wins")
    assert row["stage", "budget", "published_budget", "verdict"].rows() == [("A", "1 s (cpu)", "900 s", HELD)]
    assert "held (blind-wins" in said(results) and len(results.tables["claim_rules"]) == 7

    fronts["macs"] = lambda run: FAILED if run.series.case.label.endswith("6") else [(3, 20)]
    part = tsalbp.open_results(folder_with(tmp_path / "part", fronts, **keys))
    assert set(part.tables["claims"]["verdict"]) == {TOO_LITTLE} and "too little data to judge" in said(part)
    assert "claims" not in tsalbp.open_results(folder_with(tmp_path / "own", fronts)).tables
