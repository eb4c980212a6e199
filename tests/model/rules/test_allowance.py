import json
from fractions import Fraction
from pathlib import Path

import pytest

import tsalbp
from tsalbp.cli.main import main
from tsalbp.instances.formats.document import from_document, to_document
from tsalbp.instances.loading import load
from tsalbp.instances.options import Reading
from tsalbp.reference.known import known

PUMP = str(Path(__file__).parents[3] / "examples/pump.yaml")


@pytest.mark.parametrize("given", [0.12, "12%", "12 %", "0.12"])
def test_it_raises_the_times_exactly_and_nothing_else(given):
    plain, raised = tsalbp.load(PUMP), tsalbp.load(PUMP, allowance=given)
    assert raised.times == tuple(time * Fraction(112, 100) for time in plain.times)
    assert (raised.areas, raised.cycle_time) == (plain.areas, plain.cycle_time)


@pytest.mark.parametrize("given", [12, "12", 1, "-5%", "some"])
def test_what_may_be_a_percentage_or_is_no_share_is_refused(given):
    with pytest.raises(tsalbp.InputError, match="the allowance"):
        tsalbp.load(PUMP, allowance=given)


def test_none_leaves_the_instance_as_it_is():
    assert tsalbp.load(PUMP, allowance=0) == tsalbp.load(PUMP)


def test_it_raises_every_plan_and_is_stored_once():
    plain = load("generated/n8-1", generator={"products": 3})
    raised = load("generated/n8-1", generator={"products": 3}, reading=Reading(allowance="12.5%"))
    assert raised.plans[1].times[0] == plain.plans[1].times[0] * Fraction(9, 8)
    assert from_document(json.loads(json.dumps(to_document(raised))), "") == raised


def test_no_best_known_value_holds_under_it():
    assert known("scholl/JACKSON", tsalbp.Problem(tsalbp.load(PUMP, areas="none"), cycle_time=10))
    assert not known("scholl/JACKSON", tsalbp.Problem(tsalbp.load(PUMP, areas="none", allowance=0.1), cycle_time=10))


@pytest.mark.parametrize("given", ["1/3", "120%"])
def test_any_share_comes_back_from_a_line_file(given, tmp_path):
    out = str(tmp_path / "line.json")
    assert main(["solve", PUMP, "--cycle-time", "99", "--area", "4", "--allowance", given, "--out", out]) == 0
    assert main(["check", PUMP, out]) == 0


def test_the_output_says_so_and_check_takes_it_from_the_file(tmp_path, capsys):
    out = tmp_path / "line.json"
    assert main(["solve", PUMP, "--area", "4", "--allowance", "12%", "--out", str(out)]) == 0
    assert "allowance of 12%" in capsys.readouterr().out
    assert json.loads(out.read_text())["allowance"] == 0.12
    assert main(["check", PUMP, str(out)]) == 0
    assert "allowance of 12%" in capsys.readouterr().out
