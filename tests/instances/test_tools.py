import pytest

import tsalbp
from tsalbp.instances.tools import ToolGenerator
from tsalbp.model.problem import Problem


@pytest.mark.parametrize(("per_kind", "kinds"), [(5, 10), (20, 3), (200, 1)])
def test_tools_come_out_of_their_tasks_areas(per_kind, kinds):
    plain = tsalbp.load("generated/n50-1")
    equipped = ToolGenerator(per_kind, 0.25).equip(plain)
    assert len(equipped.tools) == kinds
    assert Problem(equipped).scaled.footprints == Problem(plain).scaled.areas
    assert min(equipped.areas) > 0
    assert 20 < sum(map(bool, equipped.needs)) < 48


def test_the_draw_is_seeded_and_the_kinds_do_not_depend_on_p0():
    plain = tsalbp.load("generated/n50-1")
    assert ToolGenerator().equip(plain) == ToolGenerator().equip(plain) != ToolGenerator(seed=2).equip(plain)
    assert ToolGenerator(no_tool=0.25).equip(plain).tools == ToolGenerator(no_tool=0.75).equip(plain).tools
