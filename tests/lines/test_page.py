"""The page of `solve --out`, in a real browser. Its lines are planted, so that no solver has to run."""

import json
import random
import re
import shutil
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from tsalbp import Problem, load
from tsalbp.cli.main import main
from tsalbp.lines import files
from tsalbp.lines.page import direct_arcs
from tsalbp.lines.stations import balance
from tsalbp.lines.today import read_today
from tsalbp.model.checker import InvalidLine, check, layout_of
from tsalbp.model.placement import Placement
from tsalbp.model.precedence import Precedence
from tsalbp.model.result import Result
from tsalbp.model.rules import RULES
from tsalbp.model.rules.rule import Rule

NAMES = [
    "</script><script>alert(1)",
    "=1+1",
    "__proto__",
    'say "a, b"; c',
    "007",
    "Ölwanne 取付 🔧",
    "-5 mm shim",
    "{{ data }} $& <!--",
    "constructor",
    "@home",
    "12",
    "it's a back\\slash",
]
PLANTED = [1 + task // 3 for task in range(len(NAMES))]
TODAY = dict(zip(NAMES[1:], [1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5])) | {"<dropped>": 2}
FAULTS = {
    "predecessor",
    "over the cycle time",
    "over the limit",
    "stations, more than",
    "under plan",
    "holds no task",
    "must be at station",
    "must share",
    "different stations",
    "mixes the zones",
    "the line moves",
}
# The unit of time and area, the allowance, the problem's terms, and what random moves must come to break.
CASES = {
    "every limit": (
        1,
        "12.5%",
        {"cycle_time": 4.7, "area": 1.8, "stations": 4, "robust": True, "from_line": TODAY, "max_moves": 3},
        FAULTS - {"holds no task"},
    ),
    "r3": (1, None, {"cycle_time": 3.65, "minimize": "stations,area,r3", "smooth": True}, {"holds no task"}),
    "no limit": (1, None, {"minimize": "stations,cycle-time,moves", "from_line": TODAY}, {"predecessor"}),
    "tiny": (1e-6, None, {"cycle_time": "3.6e-6", "area": "1.8e-6", "space_limit": 0}, {"e-06, over the limit"}),
    "huge": (1e8, "1/3", {"cycle_time": 4.8e8, "area": 1.8e8}, {"over the cycle time"}),
}


def instance_file(folder, unit=1):
    """Each planted station takes 3.6, which doubles would add up to a little more."""
    tasks = [
        {"name": name, "time": (1.1, 2.2, 0.3)[i % 3] * unit, "area": (0.1, 0.2, 0.7)[i % 3] * unit}
        | {"plan_times": {"<b>": (1.15, 2.2, 0.325 if i < 6 else 0.2)[i % 3] * unit, "low": unit}}
        for i, name in enumerate(NAMES)
    ]
    for before, after in (0, 1), (0, 4), (1, 4), (4, 7), (5, 9), (7, 11):
        tasks[after].setdefault("after", []).append(NAMES[before])
    for task, tools in {0: ["<i>"], 1: ["<i>", "jig"], 6: ["jig"], 9: ["<i>"]}.items():
        tasks[task]["tools"] = tools
    for task, zone in {0: "__proto__", 2: "__proto__", 3: "2", 8: "1", 10: "<u>"}.items():
        tasks[task]["zone"] = zone
    tasks[3]["stations"], tasks[8]["stations"] = [2], [1, 2, 3, 7]
    document = {
        "tools": {"<i>": 0.5 * unit, "jig": 0.3 * unit},
        "together": [[NAMES[5], NAMES[3], NAMES[4]]],
        "apart": [[NAMES[10], NAMES[2], NAMES[6]]],
        "tasks": tasks,
    }
    (path := folder / "tasks.json").write_text(json.dumps(document))
    return str(path)


def result_of(problem, *placements):
    placements = [each if isinstance(each, Placement) else Placement(each) for each in placements]
    lines = tuple(replace(check(problem, placement), proven=True) for placement in placements)
    return Result(problem=problem, status="optimal", lines=lines, iterations=1, evaluations=1, seconds=0.1)


def in_order(instance, per_station):
    position = {task: n for n, task in enumerate(instance.precedence.order)}
    return [1 + position[task] // per_station for task in range(len(instance.tasks))]


def broken_by(problem, assignment):
    try:
        check(problem, Placement(assignment))
    except InvalidLine as error:
        return error.broken
    return []


@pytest.fixture(scope="module")
def tab():
    """One for all tests, since opening it takes longer than most of them. With its errors, dialogs and requests."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on the path")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        options = ["--disable-background-networking", "--disable-gpu"]
        page, trouble = playwright.chromium.launch(executable_path=chromium, args=options).new_page(), []
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda asked: asked.url.startswith(("file:", "data:", "blob:")) or trouble.append(asked))
        yield page, trouble


@pytest.fixture
def show(tab, tmp_path):
    """Opens a result's page. Any trouble there fails the test."""
    page, trouble = tab
    trouble.clear()

    def opened(result):
        files.write(result, path := tmp_path / "line.html")
        page.goto(path.as_uri())
        return page

    page.emulate_media(media="null")
    page.set_viewport_size({"width": 1200, "height": 2000})
    yield opened
    page.goto("about:blank")
    assert not trouble


@pytest.fixture
def plain(tmp_path):
    return result_of(Problem(load(instance_file(tmp_path)), cycle_time=4, from_line=TODAY), PLANTED)


def chip(task):
    return f'#stations [data-task="{task}"]'


def card(station):
    return f'#stations [data-station="{station}"] h4'


def point_at(page, selector):
    box = page.eval_on_selector(selector, "element => element.getBoundingClientRect().toJSON()")
    page.mouse.move(box["x"] + 12, box["y"] + box["height"] / 2)


def drag(page, task, origin, station, source=chip):
    point_at(page, source(task))
    page.mouse.down()
    point_at(page, card(station))
    page.mouse.up()


def click_twice(page, task, origin, station):
    for selector in chip(task), card(station):
        point_at(page, selector)
        page.mouse.down()
        page.mouse.up()


def press_arrows(page, origin, station):
    for _ in range(abs(station - origin)):
        page.keyboard.press("ArrowRight" if station > origin else "ArrowLeft")


def nudge(page, task, origin, station):
    page.focus(chip(task))
    press_arrows(page, origin, station)


def carry(page, task, origin, station):
    page.press(chip(task), "Enter")
    press_arrows(page, origin, station)
    page.keyboard.press("Enter")


def seen(page):
    """What a person would read off the page."""
    return page.evaluate("""() => {
      const all = (selector, within = document) => [...within.querySelectorAll(selector)], assignment = [];
      const cards = all(".card:not(.new)"), gauges = (n) => cards.map((card) => +all(".gauge b", card)[n].textContent);
      for (const chip of all(".task")) assignment[chip.dataset.task] = +chip.closest(".card").dataset.station;
      const figures = all("[data-figure]").map((div) => [div.dataset.figure, parseFloat(div.firstChild.textContent)]);
      return {
        assignment, loads: gauges(0), areas: gauges(1), figures: Object.fromEntries(figures),
        broken: all("#broken li").map((item) => item.textContent),
        moves: all("#moves tbody tr").map((row) => [0, 2, 3].map((n) => row.cells[n].textContent)),
      };
    }""")


def downloaded(page, suffix, folder):
    with page.expect_download() as download:
        page.click(f"#{suffix}")
    download.value.save_as(path := folder / f"edited.{suffix}")
    return str(path)


def pages_of(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def assert_agreement(page, result, assignment):
    problem, shown = result.problem, seen(page)
    assert shown["assignment"] == assignment
    assert shown["broken"] == broken_by(problem, assignment)
    layout = layout_of(problem, replace(result.lines[0], assignment=tuple(assignment), stations=max(assignment)))
    assert shown["loads"] == pytest.approx(list(map(layout.time, layout.loads)), rel=5e-3)
    assert shown["areas"] == pytest.approx(list(map(layout.space, layout.used)), rel=5e-3)
    measures = {name: value for rule in problem.rules for name, value in rule.measure(layout).fields.items()}
    if not shown["broken"]:
        line = check(problem, Placement(assignment))
        measures = vars(line) | balance(problem, line)
        measures["efficiency"] *= 100
    for name in shown["figures"].keys() & measures.keys():
        assert shown["figures"][name] == pytest.approx(measures[name], abs=0.051 if name == "efficiency" else 0.0051)
    changes = zip(NAMES, problem.today, assignment) if problem.from_line else ()
    assert sorted(shown["moves"]) == sorted([name, str(a or "new"), str(b)] for name, a, b in changes if a != b)


@pytest.mark.parametrize(("case", "steps"), [("every limit", 20), ("r3", 7), ("no limit", 5), ("huge", 4)])
def test_page_and_checker_agree_on_random_moves_and_on_the_download(show, tmp_path, capsys, case, steps):
    unit, allowance, terms, _ = CASES[case]
    instance = load(path := instance_file(tmp_path, unit), allowance=allowance)
    result = result_of(problem := Problem(instance, **terms), PLANTED)
    page, rng, history = show(result), random.Random(case), [PLANTED]
    for step in range(steps):
        now = history[-1]
        if step % 5 == 4:
            page.keyboard.press("Control+z")
            history.pop()
        else:
            # A few moves empty the first station; the rest are left to chance.
            task = step if step < 3 and case == "r3" else rng.randrange(len(NAMES))
            station = rng.choice([k for k in range(1, min(7, max(now) + 2)) if k != now[task]])
            move = (drag, carry, click_twice, nudge)[step % 5]
            move(page, task, now[task], station)
            way = 1 if station > now[task] else -1
            stops = range(now[task] + way, station + way, way) if move is nudge else [station]
            history += [[*now[:task], stop, *now[task + 1 :]] for stop in stops]
        assert_agreement(page, result, history[-1])

    broken, edited = broken_by(problem, history[-1]), downloaded(page, "json", tmp_path)
    assert main(["check", path, edited]) == (3 if broken else 0)
    assert [words.strip() for words in capsys.readouterr().out.splitlines()[2:]] == broken
    for file in edited, downloaded(page, "csv", tmp_path):
        assert list(Problem(instance, cycle_time=9, from_line=read_today(file, instance)).today) == history[-1]


@pytest.mark.parametrize("case", CASES)
def test_page_and_checker_agree_on_every_single_move_and_on_scattered_lines(show, tmp_path, case):
    unit, allowance, terms, expected = CASES[case]
    problem = Problem(load(instance_file(tmp_path, unit), allowance=allowance), **terms)
    rng = random.Random(case)
    lines = [[*PLANTED[:task], k, *PLANTED[task + 1 :]] for task in range(len(NAMES)) for k in range(1, 7)]
    lines += [[rng.randint(1, most) for _ in NAMES] for most in range(1, 9) for _ in range(25)]
    judge = "lines => JSON.stringify(JSON.parse(lines).map((line) => faultsOf(new Layout(line)).map((f) => f.words)))"
    verdicts = show(result_of(problem, PLANTED)).evaluate(judge, json.dumps(lines))
    assert json.loads(verdicts) == [broken_by(problem, line) for line in lines]
    assert all(fault in verdicts for fault in expected)


def test_a_valid_edit_loses_the_proof_and_passes_the_check_until_it_is_reset(show, plain, tmp_path, capsys):
    page, instance = show(plain), instance_file(tmp_path)
    assert "Proven optimal" in page.inner_text("header")
    drag(page, 11, 4, 5, source=lambda task: f'#time [data-task="{task}"] rect')
    assert_agreement(page, plain, edited := [*PLANTED[:-1], 5])
    assert "proven" not in page.inner_text("body").lower()
    file = downloaded(page, "json", tmp_path)
    assert main(["check", instance, file]) == 0
    assert json.loads(Path(file).read_text(encoding="utf-8"))["lines"][0]["proven"] is False
    file = downloaded(page, "csv", tmp_path)
    assert main(["check", instance, file, "--cycle-time", "4"]) == 0
    assert main(["check", instance, file, "--cycle-time", "4", "--from", file, "--max-moves", "0"]) == 0
    assert capsys.readouterr().out.count("is valid: 5 stations") == 3
    files.write(result_of(plain.problem, edited), ours := tmp_path / "ours.csv")
    assert Path(file).read_bytes() == ours.read_bytes()

    page.click("#reset")
    assert seen(page)["assignment"] == PLANTED and "proven" in page.inner_text("#title")
    page.click("#undo")
    assert seen(page)["assignment"] == edited


def test_a_held_task_shows_where_it_fits_and_escape_puts_it_back(show, plain):
    page = show(plain)
    page.press(chip(11), "Enter")
    free = page.eval_on_selector_all(".card.free", "cards => cards.map((card) => +card.dataset.station)")
    assert free == [k for k in (1, 2, 3, 5) if not broken_by(plain.problem, [*PLANTED[:-1], k])] == [3, 5]
    for key in "ArrowLeft", "Escape":
        page.keyboard.press(key)
    assert seen(page)["assignment"] == PLANTED and page.is_disabled("#undo")


def test_every_rule_but_several_workers_has_a_twin_and_one_without_stops_editing(show, plain):
    vars(plain.problem)["rules"] += (Rule(applies=lambda terms: True, features={}),)
    page = show(plain)
    assert page.evaluate("Object.keys(TWINS).length") == len(RULES) - 1
    assert "cannot be edited here, because the page cannot check its rule" in page.inner_text("#stations")
    drag(page, 11, 4, 3)
    assert seen(page)["assignment"] == PLANTED


@pytest.mark.parametrize("reason", ["shared space", "several workers"])
def test_a_line_that_cannot_be_edited_says_why_and_still_downloads_and_prints(show, tmp_path, reason):
    instance = load(path := instance_file(tmp_path))
    if reason == "shared space":
        options = ["--area", "1.7", "--space-limit", "0.5"]
        result = result_of(Problem(instance, cycle_time=4, area=1.7, space_limit=0.5), Placement(PLANTED, stations=5))
    else:
        options, crews = ["--max-workers", "2"], Placement(PLANTED, worker=[1, 1, 2] * 4, start=[0, 11, 5] * 4)
        result = result_of(Problem(instance, cycle_time=4, max_workers=2), crews)
    page = show(result)
    assert f"cannot be edited here, because with {reason}" in page.inner_text("#stations")
    assert page.locator(".task .name").all_text_contents().count(NAMES[0]) == 1
    assert not page.locator("button.task").count()
    assert main(["check", path, downloaded(page, "json", tmp_path)]) == 0
    assert main(["check", path, downloaded(page, "csv", tmp_path), "--cycle-time", "4", *options]) == 0
    assert pages_of(page, "A4") == result.lines[0].stations


def test_the_sheets_show_the_edited_line_with_its_empty_station_and_its_moves(show, plain):
    page = show(plain)
    nudge(page, 11, 4, 6)
    assert pages_of(page, "A4") == 6
    sheets = page.locator(".sheet").all_text_contents()
    assert "Empty" in sheets[4] and "lends" not in sheets[4] and f"Moved out{NAMES[11]}: to station 6" in sheets[4]
    assert f"Moved in{NAMES[11]}: from station 5" in sheets[5]
    assert all(words in sheets[1] for words in ("3.6 of 4", "Zone: 2", "only at station 2", "Edited by hand"))


def test_picking_a_point_shows_its_line_and_ticks_are_round(show):
    instance = load("generated/n20-1")
    problem = Problem(instance, minimize="stations,cycle-time")
    page = show(result_of(problem, *(in_order(instance, size) for size in (10, 7, 5))))
    assert page.locator(".tick.x").all_text_contents() == ["2", "3", "4"]
    marks = list(map(int, page.locator(".tick.y").all_text_contents()))
    assert len(marks) > 3 and {b - a for a, b in pairwise(marks)} in ({10}, {20}, {50})
    page.locator(".point").nth(1).click()
    assert page.inner_text("#title").startswith("Line 2: 3 stations")


@pytest.mark.parametrize(
    ("name", "per_station", "paper"), [("{}", 7, "A4"), ("Tighten the exhaust manifold's heat shield {}", 40, "Letter")]
)
def test_140_tasks_are_legible_and_print_as_one_sheet_per_station(show, name, per_station, paper):
    instance = replace(load("generated/n140-1"), tasks=tuple(map(name.format, range(140))))
    result = result_of(Problem(instance, minimize="stations,cycle-time"), in_order(instance, per_station))
    page = show(result)
    boxes = "elements => elements.map((element) => element.getBoundingClientRect().toJSON())"
    nodes, frame = page.eval_on_selector_all(".node", boxes), page.eval_on_selector_all(".graph", boxes)[0]
    assert len(nodes) == 140 and min(node["height"] for node in nodes) > 22
    for low, high in ("left", "right"), ("top", "bottom"):
        assert all(frame[low] <= node[low] and node[high] <= frame[high] for node in nodes)
    for a, b in combinations(nodes, 2):
        assert a["right"] < b["left"] or b["right"] < a["left"] or a["bottom"] < b["top"] or b["bottom"] < a["top"]

    page.focus('[data-node="70"]')
    for kind, graph in ("later", instance.precedence), ("earlier", instance.precedence.reversed):
        marked = page.eval_on_selector_all(f".node.{kind}", "nodes => nodes.map((node) => +node.dataset.node)")
        assert sum(1 << task for task in marked) == graph.followers[70]

    assert pages_of(page, paper) == result.lines[0].stations
    page.emulate_media(media="print")
    sheets, contents = (page.eval_on_selector_all(selector, boxes) for selector in (".sheet", ".sheet table"))
    assert all(content["bottom"] <= sheet["bottom"] + 1 for sheet, content in zip(sheets, contents, strict=True))
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.querySelector('#time svg').getAttribute('width') < 375")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_arcs_that_others_imply_are_not_drawn():
    assert direct_arcs(Precedence(5, [(0, 1), (0, 3), (0, 4), (1, 2), (2, 3)])) == [(0, 1), (0, 4), (1, 2), (2, 3)]
