"""Precedences as a matrix, or in another block, sheet or file."""

import pytest

from tests.instances.tables.files import read, text_file, workbook
from tsalbp import InputError

ARCS = ((0, 1), (0, 2), (1, 3), (2, 3))
TIMES = "task,time\na,14\nb,25\nc,36\nd,11\n"
APART = {
    "pairs": "from,to\na,b\na,c\nb,d\nc,d\n",
    "pairs turned round": "successor,predecessor\nb,a\nc,a\nd,b\nd,c\n",
    "before and after": "Before,After\na,b\na,c\nb,d\nc,d\n",
    "numbered pairs": "no,predecessor,successor\n1,a,b\n2,a,c\n3,b,d\n4,c,d\n",
    "bare pairs": "a,b\na,c\nb,d\nc,d\n",
    "unknown pairs": "alku,loppu\na,b\na,c\nb,d\nc,d\n",
    "a row per predecessor": "task,predecessor\nb,a\nc,a\nd,b\nd,c\n",
    "lists": "task,predecessors\na,\nb,a\nc,a\nd,b;c\n",
    "lists that run on": "task,successors\na,b,c\nb,d\nc,d\n",
    "bare lists": "a,-\nb,a\nc,a\nd,b,c\n",
    "matrix": ",a,b,c,d\na,,x,x,\nb,,,,x\nc,,,,x\nd,,,,\n",
    "matrix by columns": "task,a,b,c,d\na,-,0,0,0\nb,1,-,0,0\nc,1,0,-,0\nd,0,1,1,-\n",
    "matrix in another order": "from/to,d,a,c,b\nc,1,0,0,0\na,0,0,1,1\nd,0,0,0,0\nb,1,0,0,0\n",
}
ONLY_IN_A_FILE = {
    "arrows": "a -> b\na -> c\nb -> d\nc -> d\n",
    "spaces": "a b\na c\nb d\nc d\n",
    "bare matrix": "0 1 1 0\n0 0 0 1\n0 0 0 1\n0 0 0 0\n",
    "one column": "predecessors\n\na\na\nb;c\n",
    "a title": "Order of work\n\nfrom;to\na;b\na;c\nb;d\nc;d\n",
}


def rows_of(text):
    return [[cell or None for cell in line.split(",")] for line in text.splitlines()]


def with_numbers(text):
    rows = [
        [{"a": "1", "b": "2", "c": "3", "d": "4", "b;c": "2;3"}.get(c, c or "") for c in row] for row in rows_of(text)
    ]
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("named", [str, with_numbers])
@pytest.mark.parametrize("place", ["file", "sheet", "below"])
@pytest.mark.parametrize("form", APART)
def test_precedences_are_found_apart_from_the_tasks(tmp_path, form, place, named):
    times, links = named(TIMES), named(APART[form])
    if place == "file":
        result = read(text_file(tmp_path, times), precedences=text_file(tmp_path, links, "links.csv"))
    elif place == "sheet":
        result = read(workbook(tmp_path, {"Links": rows_of(links), "Tasks": rows_of(times)}))
    else:
        result = read(text_file(tmp_path, f"{times}\n{links}"))
    assert result.shape == ((14, 25, 36, 11), ARCS)


@pytest.mark.parametrize("form", ONLY_IN_A_FILE)
def test_a_second_file_may_be_barer_still(tmp_path, form):
    links = text_file(tmp_path, ONLY_IN_A_FILE[form], "links.txt")
    assert read(text_file(tmp_path, TIMES), precedences=links).instance.arcs == ARCS


@pytest.mark.parametrize("gap", ["", ","])
def test_pairs_may_stand_beside_the_tasks(tmp_path, gap):
    text = "".join(f"{left},{gap}{right}\n" for left, right in zip(TIMES.split(), APART["pairs"].split()))
    assert read(text_file(tmp_path, text)).instance.arcs == ARCS


def test_times_alone_are_numbered_for_a_second_file(tmp_path):
    links = text_file(tmp_path, "1,2\n1,3\n2,4\n3,4\n-1,-1\n", "links.txt")
    assert read(text_file(tmp_path, "14\n25\n36\n11\n", "t.txt"), precedences=links).shape == ((14, 25, 36, 11), ARCS)


def test_a_second_file_adds_to_any_kind_of_instance(tmp_path):
    path = text_file(
        tmp_path, "tasks: [{name: a, time: 1}, {name: b, time: 1, after: a}, {name: c, time: 1}]", "t.yaml"
    )
    result = read(path, precedences=text_file(tmp_path, "from,to\nb,c\n"))
    assert result.instance.arcs == ((0, 1), (1, 2))
    assert "added its precedences to the 1 other" in result.notes


def test_the_precedences_show_which_column_names_the_tasks(tmp_path):
    path = text_file(tmp_path, "no,name,time\n1,a,14\n2,b,25\n3,c,36\n4,d,11\n")
    assert read(path, precedences=text_file(tmp_path, APART["pairs"], "links.csv")).instance.tasks == tuple("abcd")


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        ("from,to\na,b\nb,e\n", r'links.csv: row 3: .*"e", which is no task'),
        ("a,b\na,c\nb,d\ne,d\n", '"e" is no task'),
        ("from,to\na,b\nb,a\n", "loop"),
        ("from,to\na,#N/A\n", "#N/A"),
        ("alku,loppu\na,b\nd,c\n", "either way"),
        ("x,y\nfoo,bar\n", "no pairs, lists or matrix"),
        (",a,b,c,d\na,0,1,2,0\nb,0,0,0,1\nc,0,0,0,1\nd,0,0,0,0\n", 'matrix cell under "c"'),
        (",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nc,0,0,0,0\nd,0,0,0,0\n", "either way"),
    ],
)
def test_a_faulty_second_file_is_refused_by_name(tmp_path, links, cause):
    with pytest.raises(InputError, match=cause):
        read(text_file(tmp_path, TIMES), precedences=text_file(tmp_path, links, "links.csv"))


def test_pairs_counted_from_zero_do_not_fit_tasks_counted_from_one(tmp_path):
    with pytest.raises(InputError, match='"0" is no task'):
        read(text_file(tmp_path, with_numbers(TIMES)), precedences=text_file(tmp_path, "0,1\n1,2\n2,3\n", "links.csv"))


def test_a_matrix_with_marks_on_both_sides_is_read_as_the_user_says(tmp_path):
    path = text_file(tmp_path, "task,time,a,b,c\na,5,,x,\nb,6,,,\nc,7,x,,\n")
    with pytest.raises(InputError, match="successors=matrix"):
        read(path)
    assert read(path, columns={"successors": "matrix"}).instance.arcs == ((0, 1), (2, 0))
    assert read(path, columns={"predecessors": "matrix"}).instance.arcs == ((0, 2), (1, 0))


def test_a_slip_on_the_second_sheet_does_not_lose_its_precedences(tmp_path):
    path = workbook(tmp_path, {"Tasks": rows_of(TIMES), "Links": rows_of("a,b\na,c\nb,d\nc,dd")})
    with pytest.raises(InputError, match='sheet "Links": row 4'):
        read(path)
    assert read(path, columns={"predecessors": "none"}).instance.arcs == ()


def test_two_sets_of_precedences_that_differ_are_refused(tmp_path):
    tasks = rows_of("task,time,after\na,14,\nb,25,a\nc,36,\nd,11,")
    path = workbook(tmp_path, {"Tasks": tasks, "Links": rows_of(APART["pairs"])})
    with pytest.raises(InputError, match='"a" before "c"'):
        read(path)
    assert read(path, columns={"predecessors": "after"}).instance.arcs == ((0, 1),)


def test_pairs_of_another_relation_are_no_precedences(tmp_path):
    result = read(workbook(tmp_path, {"Tasks": rows_of(TIMES), "Incompatible": rows_of("a,b\nc,d")}))
    assert result.instance.arcs == ()
    assert 'did not use the sheet "Incompatible"' in result.notes


@pytest.mark.parametrize(
    ("names", "cell", "advice"), [("ABC", "AB", 'write "A;B"'), ("123", "1.2", 'write "1;2"'), ("123", "1-2", "each")]
)
def test_tasks_that_are_written_as_one_are_not_taken_for_a_misspelling(tmp_path, names, cell, advice):
    with pytest.raises(InputError, match=advice):
        read(text_file(tmp_path, f"task,time,after\n{names[0]},5,\n{names[1]},6,\n{names[2]},7,{cell}\n"))
