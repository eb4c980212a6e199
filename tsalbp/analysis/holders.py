"""Which stored run holds a line for each point of a problem's front."""

from typing import Any

from tsalbp.analysis.data import Data
from tsalbp.analysis.scoring import Contest


def holders(data: Data, contest: Contest) -> dict[tuple[float, ...], dict[str, Any]]:
    """By point, the `run_id` and `point` to give to `tsalbp show`. A run that proved its front comes first."""
    if data.settings.seconds is not None:  # those points come from the traces, which hold no lines
        return {}
    runs = data.cells.select("run_id", "checked", "outcome")[contest.runs["cell"]].rows()
    shown = sorted(zip(runs, contest.fronts), key=lambda pair: pair[0][2] != "optimal")
    wanted, found = set(map(tuple, contest.pseudo_optimal.tolist())), dict[tuple[float, ...], dict[str, Any]]()
    for (run_id, checked, _), front in shown:
        for number, point in enumerate(map(tuple, front.tolist()), 1):
            if checked and point in wanted:
                found.setdefault(point, {"run_id": run_id, "point": number})
    return found
