"""Sums of sections and figures of the line are no tasks, and tasks that resemble them still are."""

import pytest

from tests.instances.tables.files import read, text_file
from tsalbp import InputError

TIMES = (14, 25, 36, 11)
NUMBERED = "no,time,after\n1,14,\n2,25,1\n3,36,1\n4,11,2;3\n"
LETTERED = "task,time,after\nA,14,\nB,25,A\nC,36,A\nD,11,B;C\n"
WORDED = "task,time,after\ncut,14,\nfold,25,cut\nglue,36,cut\npack,11,fold;glue\n"
DESCRIBED = "no,operation,time\n1,cut,14\n2,fold,25\n3,glue,36\n4,pack,11\n"
SECTIONS = "task,time\ncut,14\nfold,25\nFront,39\nglue,36\npack,11\nBack,47\n"

# Each file with what its notes must name.
NO_TASKS = {
    "a mean": (NUMBERED + "Keskiarvo,21.5\n", "Keskiarvo"),
    "a rounded maximum and more": (NUMBERED + "Pullonkaula,36.0\nTehokkuus,75%\nAsemat,3\n", "Asemat"),
    "means of two columns": ("no,time,area\n1,14,1\n2,25,2\n3,36,2\n4,11,1\nKeskiarvo,21.5,1.5\n", "Keskiarvo"),
    "a count": (LETTERED + "Vaiheita,4\n", "Vaiheita"),
    "a known word": (LETTERED + "Target,60\n", "Target"),
    "a sum and more": (NUMBERED + "Kokku,86\nTakt aeg,60\n", "Kokku"),
    "a figure that the total leaves out": (NUMBERED + "Asemat,3\nTotal,86\n", "Asemat"),
    "a figure without a number": (DESCRIBED + ",Keskiarvo,21.5\n", "Keskiarvo"),
    "a named mean below words": (WORDED + "Average time,21.5\nOperators,3\n", "Operators"),
    "a sum and a mean below words": (WORDED + "Jumlah,86\nRata-rata,21.5\n", "Jumlah"),
    "sums without a number": ("no,name,time\n1,a,14\n2,b,25\n,Front,39\n3,c,36\n4,d,11\n,Back,47\n", '"Front", "Back"'),
    "sums in headings": ("no,name,time\n,Front,39\n1,a,14\n2,b,25\n,Back,47\n3,c,36\n4,d,11\n", '"Front", "Back"'),
    "a section of one": ("no,time\n1,14\n2,25\n3,36\nFront,75\n4,11\nBack,11\n", '"Front", "Back"'),
    "sums and their sum": ("no,time\n1,14\n2,25\nEtu,39\n3,36\n4,11\nTaka,47\nKaikki,86\n", "Kaikki"),
    "sums that the total leaves out": (SECTIONS + "Total,86\n", "the total adds up"),
    "an outline": ("wbs,task,time\n1,x,39\n1.1,a,14\n1.2,b,25\n2,y,47\n2.1,c,36\n2.2,d,11\n", "numbered under"),
    "a deep outline": ("id,time\n1,75\n1.1,39\n1.1.1,14\n1.1.2,25\n1.2,36\n2,11\n", '"1", "1.1"'),
    "a wrong total": (NUMBERED + "Total,90\n", "total as 90, but the 4 tasks that were read add up to 86"),
    "a wrong total in more words": (NUMBERED + "Total work,90\n", "total as 90"),
}
TASKS = {
    "an unlinked last word": (WORDED + "Cycle test,9\n", 5, ""),
    "an unlinked last number": (NUMBERED + "5,36\n", 5, ""),
    "a word within the total": (NUMBERED + "Rework,9\nTotal,95\n", 5, ""),
    "a word that is linked": (NUMBERED + "Output,36,4\n", 5, ""),
    "a word without precedences": ("no,time\n1,14\n2,25\nRework,9\n", 3, "all the same"),
    "a word with a description": ("id,name,time,after\n1,a,5,\n2,b,7,1\nextra,c,7,\n", 3, "all the same"),
    "a word as long as the longest": (WORDED + "label,36\n", 5, "maximum"),
    "sums by chance": ("no,time\n1,10\n2,20\n3,30\n4,5\n5,5\n6,10\n", 6, ""),
    "what may be sums": (SECTIONS, 6, '"Front", "Back"'),
    "sums within the total": (SECTIONS + "Total,172\n", 6, ""),
    "steps put in later": ("no,time,after\n1,14,\n1.1,25,1\n1.2,3,1\n2,11,1.2\n", 4, ""),
    "a total of rounded times": ("task,time,after\na,0.33,\nb,0.33,a\nc,0.33,b\nTotal,1.00\n", 3, "did not use"),
    "the last section's total": ("no,time\n1,4\n2,5\n\n3,6\n4,7\nSubtotal,13\n", 4, "did not use"),
}
REFUSED = {
    "an unknown word below numbers": (NUMBERED + "Asemat,3\n", 'row 6: "Asemat" lacks the number'),
    "a figure's word below words": (WORDED + "Operators,3\n", "may be a figure"),
    "a sum below words": (WORDED + "Kokku,86\nTöölisi,3\n", "as long as all tasks above"),
    "many sections": (SECTIONS + "wash,2\ndry,3\nFinish,5\n", 'call each "Subtotal"'),
    "a linked parent": ("id,time,after\n1,39,\n1.1,14,\n1.2,25,1.1\n2,5,1\n", "yet it has precedences"),
}


@pytest.mark.parametrize("form", NO_TASKS)
def test_sums_and_figures_are_left_out_and_named(tmp_path, form):
    text, named = NO_TASKS[form]
    result = read(text_file(tmp_path, text))
    assert result.instance.times == TIMES
    assert named in result.notes


@pytest.mark.parametrize("form", TASKS)
def test_a_task_that_resembles_a_figure_is_kept(tmp_path, form):
    text, size, named = TASKS[form]
    result = read(text_file(tmp_path, text))
    assert len(result.instance.tasks) == size
    assert named in result.notes
    assert "gives the total" not in result.notes


@pytest.mark.parametrize("form", REFUSED)
def test_a_row_that_may_be_either_is_refused(tmp_path, form):
    text, cause = REFUSED[form]
    with pytest.raises(InputError, match=cause):
        read(text_file(tmp_path, text))
