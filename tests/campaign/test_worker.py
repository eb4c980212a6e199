import tsalbp
from tests.campaign.harness import SOLVERS
from tsalbp.campaign.worker import Job, Worker
from tsalbp.solvers.budget import Budget
from tsalbp.solvers.user_code.code import Code
from tsalbp.study.recipes import Recipe


def test_a_long_run_holds_back_neither_the_runs_before_it_nor_those_behind(lab):
    recipe = Recipe("one", "Faulty", {"name": "one", "orders": str(lab.orders)}, Code.of_text(SOLVERS.read_text()))
    things = {"problem": tsalbp.Problem(tsalbp.load("generated/n12-1")), "recipe": recipe}
    jobs = [Job(str(seed), "problem", "recipe", seed, Budget(iterations=1), 1, None, 600) for seed in (1, 2, 3)]
    worker = Worker(None)
    answer = worker.work(jobs[:1], things, False)
    while answer.running:
        answer = worker.work([], {}, False)
    lab.order(one_2="wait")
    answer = worker.work(jobs, {}, False)
    assert (list(answer.outcomes), answer.running) == (["1"], "2")
    lab.mend()
    while answer.running:
        answer = worker.work([], {}, False)
    assert list(answer.outcomes) == ["2"]
    assert "one-3" not in [attempt for attempt, *_ in lab.started()]
