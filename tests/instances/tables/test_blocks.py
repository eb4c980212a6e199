"""Finding the tasks among whatever else a file holds."""

import pytest

from tests.instances.tables.files import read, text_file
from tsalbp import InputError

LINE = ((14, 25, 36, 11), ((0, 1), (0, 2), (1, 3), (2, 3)))
TABLE = "task,time,after\na,14,\nb,25,a\nc,36,a\nd,11,b;c\n"
NUMBERED = "no,time,after\n1,14,\n2,25,1\n3,36,1\n4,11,2;3\n"

# Each file with what its notes must name.
FORMS = {
    "signatures": (TABLE + "\nRemarks:\nPrepared by,,Approved by\n", "Remarks"),
    "foreign signatures": (TABLE + "Razem,86\nSporządził,,Zatwierdził\nKowalski,,Nowak\n", "rows 6 to 8"),
    "a signature right below": (TABLE + "Prepared by,,Approved by\n", "Prepared"),
    "a matrix under other labels": ("no,time,T1,T2,T3,T4\n1,14,0,1,1,0\n2,25,0,0,0,1\n3,36,0,0,0,1\n4,11\n", "matrix"),
    "figures below": (TABLE + "Total,86\n\nCycle time,60\nEfficiency,0.85\n", "Cycle time"),
    "a figure right below": (TABLE + "Takt time,60\n", "Takt time"),
    "a total in more words": (TABLE + "Total work content,86\n", "Total work"),
    "a total in an unknown word": (NUMBERED + "Kokku,86\n", "Kokku"),
    "subtotals": ("task,time,after\na,14,\nb,25,a\nSubtotal A,39\nc,36,a\nd,11,b;c\nSubtotal B,47\n", "Subtotal B"),
    "headings": ("no,time,after\nFront\n1,14,\n2,25,1\nRear\n3,36,1\n4,11,2;3\n", "Rear"),
    "a gap": (TABLE.replace("c,36", "\nc,36"), ""),
    "a header on each page": (TABLE.replace("c,36", "\ntask,time,after\nc,36"), ""),
    "a long preamble": ("".join(f"key {n},{n}\n" for n in range(60)) + TABLE, "rows 1 to 60"),
    "a preamble with our words": ("Operation:,pump,Cycle time:,fast\nLine,3\n" + TABLE, "Operation"),
    "a block below": (TABLE + "\nShift,Hours\nearly,8\nlate,7\n", "Shift"),
    "stations below": (TABLE + "\nStation,Time\n1,39\n2,47\n", "Station"),
    "shifts above": ("Shift,Time\nearly,8\nlate,7\n\n" + TABLE, "Shift"),
    "figures beside": ("task,time,after,,Cycle time,60\na,14,,,Demand,400\nb,25,a\nc,36,a\nd,11,b;c\n", "Cycle"),
    "figures on the left": ("Takt,60,,task,time,after\nUnits,9,,a,14\n,,,b,25,a\n,,,c,36,a\n,,,d,11,b;c\n", "Takt"),
    "a spacer": ("no,name,,time,after\n1,w,,14,\n2,x,,25,1\n3,y,,36,1\n4,z,,11,2;3\n", "name"),
    "a margin": ("".join(f",,{row}\n" for row in NUMBERED.splitlines()), ""),
    "two header rows": ("task,time,after\n,mean,tasks\na,14\nb,25,a\nc,36,a\nd,11,b;c\n", ""),
    "observations": ("task,1,2,3,time,after\na,9,9,9,14\nb,9,9,9,25,a\nc,9,9,9,36,a\nd,9,9,9,11,b;c\n", '"1", "2"'),
    "turned": ("Line 3\nTask,1,2,3,4\nTime,14,25,36,11\nAfter,,1,1,2;3\nSide,L,R,L,R\n", '"Side"'),
    "turned with a total": ("Task,a,b,c,d,Total\nTime,14,25,36,11,86\nAfter,,a,a,b;c\n", "column 6"),
    "turned and unknown": ("vaihe,a,b,c,d\nkesto,14,25,36,11\nedeltäjät,-,a,a,b;c\n", "each column"),
    "spaces": ("1 14\n2 25 1\n3 36 1\n4 11 2 3\n", "predecessors"),
    "spaces and commas": ("a 14 -\nb 25 a\nc 36 a\nd 11 b,c\n", "predecessors"),
    "aligned": (
        "Task name   Time   After\nfit a   14   -\nfit b   25   fit a\nfit c   36   fit a\nd   11   fit b, fit c\n",
        "",
    ),
    "markdown": (
        "| task | time | after |\n|---|---|---|\n| a | 14 | |\n| b | 25 | a |\n| c | 36 | a |\n| d | 11 | b, c |\n",
        "",
    ),
    "all in quotes": (f'"{TABLE.strip()}"', ""),
    "rows in quotes": ("".join(f'"{row}"\n' for row in TABLE.splitlines()), ""),
    "marks in names": ('task,time,after\nA/1,14,\nB+2,25,A/1\nR&D (x),36,A/1\nd,11,"B+2, R&D (x)"\n', ""),
    "words like ours": (
        "task,time,precision,success rate,after\na,14,x,y\nb,25,x,y,a\nc,36,x,y,a\nd,11,x,y,b;c\n",
        "precision",
    ),
    "precedes": ("task,time,precedes\na,14,b;c\nb,25,d\nc,36,d\nd,11,\n", ""),
    "the second column is listed": ("nro,nimi,kesto,edeltäjät\n1,a,14,\n2,b,25,a\n3,c,36,a\n4,d,11,b;c\n", "nro"),
    "a column of units": ("task,time,unit,after\na,14,s\nb,25000,ms,a\nc,0.6,min,a\nd,11,s,b;c\n", "mix units"),
    "no names": ("time,after\n14,\n25,1\n36,1\n11,2;3\n", "numbered"),
}

REFUSED = {
    "two tables": (TABLE + "\nLine B\ntask,time,after\nx,5,\ny,6,x\n", "rows 1 to 5 or in rows 8 to 10"),
    "two side by side": ("task,time,,task,time\na,14,,c,36\nb,25,,d,11\n", "could be in"),
    "a row below the total": (TABLE + "Total,86\npolish,5\n", "below the total"),
    "an unknown total": ("task,time\ncut,14\nfold,25\nglue,36\npack,11\nKokku,86\n", "as long as all other"),
    "no time after a gap": (TABLE + "\ne,,d\nf,3,e\n", 'time of task "e" is blank'),
    "no time for a numbered task": (NUMBERED + "\n5\n", 'time of task "5" is blank'),
    "an open quotation mark": ('task,time,remark\na,14,"long\nb,25,\nc,36,\n', "quotation mark"),
    "ditto marks": ('task,time,remark\na,14,x\nb,25,"\nc,36,"\nd,11,y\n', "quotation mark"),
    "a number twice": ("vaihe,kesto\n10,25\n20,43\n30,88\n30,97\n", "in row 4 already"),
    "decimal commas": ("task,time\na,14,5\nb,25\n", "more cells than the header"),
    "a slip under an unknown header": ("vaihe,kesto,x\na,14,\nb,25,a\nc,36,a\nd,11,e\n", '"e" is no task'),
    "an error under an unknown header": ("vaihe,kesto,x\na,14,\nb,25,#REF!\nc,36,a\n", "#REF!"),
    "an error as text": (TABLE.replace("25,a", "25,#NV"), "error #NV"),
    "a date as text": (NUMBERED.replace("2;3", "02-Mar"), "a date"),
    "a date for an area": ("task,time,area\na,1,2\nb,1,01. Mai\nc,1,3\n", "a date"),
    "stations for times": ("task,station\na,1\nb,1\nc,2\n", "no column holds the task times"),
    "numbers for times": ("no,name,after\n1,a,\n2,b,a\n3,c,b\n", "times"),
    "pairs alone": ("from,to\na,b\nb,c\n", "--precedences"),
    "bare pairs alone": ("1 2\n1 3\n2 4\n3 4\n", "--precedences"),
    "unknown pairs alone": ("alku;loppu\n1;2\n2;3\n3;4\n", "--precedences"),
    "pairs with lags alone": ("from,to,lag\n1,2,0\n2,3,0\n", "--precedences"),
    "no time between gaps": ("task,time\na,1\n\nb\n\nc,3\n", 'time of task "b" is blank'),
    "named pairs alone": ("pred,succ\n1,2\n1,3\n", "--precedences"),
    "lists alone": ("task,predecessors\n1,\n2,1\n3,2\n", "--precedences"),
    "a matrix alone": (",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n", "--precedences"),
    "times alone": ("6.5\n3\n12\n", "--precedences"),
    "a header of more words": ("Task No Time After\n1 14 0\n2 25 1\n", "more words"),
}

NO_TABLES = [
    "Dear all,\nthe line has 5 tasks, and we meet at 10.\nRegards, Ann\n",
    "Job 1 takes 5 minutes\nJob 2 takes 7 minutes\nJob 3 takes 2 minutes\n\nJob 2 needs 1\nJob 3 needs 2\n",
    "cut\ndrill\nsand\n12\n7\n9\n-\n1\n1,2\n",
    "names\ncut\ndrill\nsand\ntimes\n1,5\n2,5\n3,5\n",
    "import os\n\nfor n in range(1, 5):\n    print(n, 2)\n",
    "1 14 2 3 ; 0\n2 9 4 ; 1\n3 17 4 ; 1\n4 12 0 ; 2\n",
    "1 14 0 | 2 3\n2 9 1 | 4\n3 17 1 | 4\n4 12 2 3 | 0\n",
    "hello\n",
]


@pytest.mark.parametrize("form", FORMS)
def test_the_tasks_are_found_and_the_rest_is_named(tmp_path, form):
    text, named = FORMS[form]
    result = read(text_file(tmp_path, text))
    assert result.shape == LINE
    assert named in result.notes


@pytest.mark.parametrize("form", REFUSED)
def test_a_doubtful_file_is_refused_for_its_cause(tmp_path, form):
    text, cause = REFUSED[form]
    with pytest.raises(InputError, match=cause):
        read(text_file(tmp_path, text))


@pytest.mark.parametrize("text", NO_TABLES)
def test_what_is_no_table_gets_one_short_message_with_an_example(tmp_path, text):
    with pytest.raises(InputError, match="task,time,predecessors") as error:
        read(text_file(tmp_path, text, "t.txt"))
    assert len(str(error.value).splitlines()) <= 6


def test_a_plain_table_gets_no_note(tmp_path):
    assert read(text_file(tmp_path, TABLE)).notes == ""


def test_a_last_task_whose_number_is_the_sum_of_the_others_is_kept(tmp_path):
    assert read(text_file(tmp_path, ",no,time\n,1,5\n,2,7\n,3,4\n")).instance.times == (5, 7, 4)


def test_rows_are_numbered_on_request(tmp_path):
    path = text_file(tmp_path, "operation,time\nwalk,5\nfit,7\nwalk,4\n")
    with pytest.raises(InputError, match="task=none"):
        read(path)
    assert read(path, columns={"task": "none"}).instance.tasks == ("1", "2", "3")
