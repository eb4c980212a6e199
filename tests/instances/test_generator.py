import pytest

from tsalbp.instances.generator import Generator
from tsalbp.instances.loading import load
from tsalbp.model.errors import InputError


def test_the_seed_alone_decides_the_instance():
    assert load("generated/n30-2") == load("generated/n30-2")
    assert load("generated/n30-2").times != load("generated/n30-3").times


@pytest.mark.parametrize("tasks", [10, 20, 50, 200, 600])
@pytest.mark.parametrize("strength", [0, 0.05, 0.2, 0.6, 0.9, 1])
def test_order_strength_is_near_the_one_asked_for(tasks, strength):
    for seed in range(3):
        instance = load(f"generated/n{tasks}-{seed}", generator={"order_strength": strength})
        assert instance.precedence.order_strength == pytest.approx(strength, abs=0.01 + 1 / tasks)


@pytest.mark.parametrize(("options", "plans"), [({}, 0), ({"products": 4}, 2), ({"published_plans": True}, 6)])
def test_every_task_fits_the_cycle_time_under_every_plan(options, plans):
    instance = load("generated/n40-1", generator=options | {"tasks_per_station": 1})
    assert len(instance.plans) == plans
    assert max(max(row) for row in (instance.times, *(plan.times for plan in instance.plans))) <= instance.cycle_time


def test_settings_out_of_range_are_refused():
    with pytest.raises(InputError, match="order_strength"):
        Generator(order_strength=60)
