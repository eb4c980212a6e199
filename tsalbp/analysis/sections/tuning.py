"""Whether tuning helped on the test instances, and the trials that led there."""

import json
from collections import Counter
from typing import Any

import polars as pl

from tsalbp.analysis.analysis import Analysis
from tsalbp.analysis.statistics import duels_of_instances, leading_indicator, least_p
from tsalbp.model.errors import count
from tsalbp.render.parts import Place, Section, Table

_TRIAL = {"trial": pl.Int64, "state": pl.String, "score": pl.Float64, "instances": pl.Int64}
_SCORE = (
    "Trial 0 is the default. A score is the mean over the training instances that the trial ran, and higher is better: "
    "1 matches the best that the default's seeds found. A stopped trial ran fewer, so its score is not comparable."
)


def verdict(analysis: Analysis) -> Section:
    if not (tuning := analysis.data.tuning):
        return Section("Tuning", Place.OPENING, [])
    default, winner = tuning["trials"][0], tuning["trials"][tuning["winner"]]
    rows = [(name, _text(value), _text(winner["parameters"][name])) for name, value in default["parameters"].items()]
    frame = pl.DataFrame(rows, ["parameter", "default", "tuned"], orient="row")
    states = Counter(trial["state"] for trial in tuning["trials"])
    note = (
        f"Of {len(tuning['trials']):,} trials ({', '.join(f'{n:,} {state}' for state, n in states.items())}), "
        f"trial {winner['trial']} was the best on {count(winner['instances'], 'training instance')}: "
        f"it scored {winner['score']:.4f}, and the default {default['score']:.4f}."
    )
    table = Table("tuned_parameters", "Tuned parameters", frame, note, headline=tuple(frame.columns))
    failed = [trial for trial in tuning["trials"] if trial["state"] == "failed"]
    failures = [f"{count(len(failed), 'trial')} failed. Trial {each['trial']}: {each['note']}" for each in failed[:1]]
    findings = [_whether_it_helped(analysis, tuning)]
    return Section("Tuning", Place.OPENING, [table], findings=findings, warnings=[*tuning["warnings"], *failures])


def trials(analysis: Analysis) -> Section:
    if not (records := analysis.data.tuning.get("trials")):
        return Section("Trials", Place.EFFORT, [])
    columns = [pl.Series(name, [each[name] for each in records], kind) for name, kind in _TRIAL.items()]
    for name in records[0]["parameters"]:
        values = [each["parameters"][name] for each in records]
        is_uniform = {type(value) for value in values} in ({int}, {float}, {bool})
        header = f"algorithm_{name}" if name in (*_TRIAL, "note") else name
        columns.append(pl.Series(header, values if is_uniform else list(map(_text, values))))
    columns.append(pl.Series("note", [each["note"] for each in records], pl.String))
    return Section("Trials", Place.EFFORT, [Table("trials", "Trials of the tuning", pl.DataFrame(columns), _SCORE)])


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _whether_it_helped(analysis: Analysis, tuning: dict[str, Any]) -> str:
    data, runs = analysis.data, analysis.scored
    if not tuning["winner"]:
        return "Tuning did not help: no trial beat the default on the training instances, so the default is kept."
    unknown = "Whether tuning helped cannot be told"
    if lacking := len(data.cells) - len(data.done):
        return f"{unknown}: {count(lacking, 'run')} on the test instances failed. Mend that, and tune again."
    names, indicator = (tuning["tuned"], tuning["default"]), leading_indicator(runs)
    duels = duels_of_instances(data, runs, indicator, list(names))
    if names not in duels:
        return f"{unknown}: no run on the test instances has a line with a value to compare."
    pairs, test = duels[names]
    where = f"on the {count(pairs, 'test instance')}"
    if not test.unequal:
        return f"Tuning did not help {where}: the tuned parameters and the default are equal on each."
    tuned, default = (runs.filter(contender=name).select(pl.mean(indicator)).item() for name in names)
    measure = "hypervolume ratio" if indicator == "hypervolume" else "ratio to the best value found (lower is better)"
    means = f"the mean {measure} is {tuned:.4f} tuned, against {default:.4f} for the default"
    if least_p(test.unequal) >= data.settings.significance:
        few = f"The two differ on {count(test.unequal, 'instance')}, too few for any test: add test instances."
        return f"{unknown} {where}: {means}. {few}"
    evidence = f"Wilcoxon over instances, p = {test.p:.2g}"
    if test.p >= data.settings.significance:
        return f"Tuning did not help significantly {where}: {means} ({evidence})."
    if test.effect > 0:
        return f"Tuning helped {where}: {means} ({evidence})."
    return f"Tuning did not help {where}, where the default is significantly better: {means} ({evidence})."
