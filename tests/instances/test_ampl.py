"""AMPL's names mean different things in different models."""

import pytest

from tests.instances.tables.files import read, text_file
from tsalbp import InputError

TIMES = "param t := 1 5 2 6 3 7;\n"


def ampl(folder, text):
    return read(text_file(folder, TIMES + text, "line.dat"))


@pytest.mark.parametrize("text", ["set A := (1,2) (2,3);", "set PREC := (1,2) (2,3);", "param pred := 2 1 3 2;"])
def test_arcs_keep_their_direction(tmp_path, text):
    assert ampl(tmp_path, text).instance.arcs == ((0, 1), (1, 2))


def test_a_limit_per_task_is_refused(tmp_path):
    with pytest.raises(InputError, match="the area limit must be one number"):
        ampl(tmp_path, "param A := 1 4 2 5 3 6;")


def test_only_the_unknown_names_are_ignored(tmp_path):
    instance, notes = ampl(tmp_path, "set N := 1 2 3;\nparam: w a := 1 9 4 2 9 5 3 9 6;")
    assert instance.areas == (4, 5, 6)
    assert "set N is ignored" in notes and "param w is ignored" in notes
