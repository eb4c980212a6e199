"""What `solve --out` writes, and `check` reads."""

import json

import pytest
from openpyxl import load_workbook

from tsalbp.cli.main import main

NAMES = ["</script><script>alert(1)", "=1+1", "[red]", "$x_1$", "50%&", "007"]
EXTRAS = {
    "plain": [],
    "sharing": ["--area", "3", "--space-limit", "1"],
    "workers": ["--area", "9", "--max-workers", "2"],
}


@pytest.fixture
def instance(tmp_path):
    tasks = [
        {"name": name, "time": 3.5 + i, "area": 1 + i % 3, "plan_times": {"<b>": 5 + i}} for i, name in enumerate(NAMES)
    ]
    tasks[1] |= {"after": [NAMES[0]], "tools": ["<i>"]}
    (path := tmp_path / "line.json").write_text(json.dumps({"cycle_time": 18, "tools": {"<i>": 1}, "tasks": tasks}))
    return str(path)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("extra", EXTRAS)
def test_a_written_line_passes_the_check(instance, tmp_path, capsys, suffix, extra):
    out = str(tmp_path / f"out.{suffix}")
    assert main(["solve", instance, "--out", out, *EXTRAS[extra]]) == 0
    assert "[red]" in capsys.readouterr().out
    assert main(["check", instance, out, *EXTRAS[extra] * (suffix != "json")]) == 0
    assert "is valid" in capsys.readouterr().out


def test_an_edited_workbook_has_no_formulas_and_every_broken_rule_is_listed(instance, tmp_path, capsys):
    main(["solve", instance, "--area", "9", "--out", str(out := tmp_path / "out.xlsx")])
    book = load_workbook(out)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    for row in list(book["Tasks"])[1:]:
        row[1].value = 2 if row[2].value == NAMES[0] else 1
    book.save(out)
    assert main(["check", instance, str(out), "--area", "9"]) == 3
    said = capsys.readouterr().out
    assert all(rule in said for rule in ("ahead of its predecessor", "over the cycle time", "over the limit"))


def test_missing_unknown_and_doubled_tasks_are_broken_rules(instance, tmp_path, capsys):
    (line := tmp_path / "line.csv").write_text("Task;Station\n[rad];1\n7;1\n007;2\n")
    assert main(["check", instance, str(line)]) == 3
    said = capsys.readouterr().out
    assert all(rule in said for rule in ('mean "[red]"', "placed twice", '"=1+1" has no station'))


def test_the_cycle_time_can_come_from_demand_and_working_time(instance, capsys):
    assert main(["info", instance, "--units", "450", "--working-time", "7.5h", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cycle_time"] == 60


def test_init_writes_a_study_that_plans_and_never_overwrites(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert [main(["init"]), main(["plan", "study.yaml"]), main(["init"]), main(["completion", "bash"])] == [0, 0, 2, 0]
    assert "--cycle-time" in capsys.readouterr().out
