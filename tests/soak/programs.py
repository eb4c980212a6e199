"""Solving an exported file with other people's libraries: HiGHS reads it, and CP-SAT solves it in integers."""

import tempfile
from collections import defaultdict
from pathlib import Path

from ortools.sat.python import cp_model
from scipy.optimize._highspy import _core as highs  # highspy itself cannot share a process with OR-Tools


def read(text, kind):
    reader = highs._Highs()
    reader.setOptionValue("output_flag", False)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"line.{kind}")).write_text(text)
        assert reader.readModel(str(path)) == highs.HighsStatus.kOk
    return reader.getLp()


def optimum(text, kind):
    """None if the program has no solution."""
    program, model = read(text, kind), cp_model.CpModel()
    assert set(program.integrality_) == {highs.HighsVarType.kInteger}
    columns = [model.new_int_var(_whole(a), _whole(b), "") for a, b in zip(program.col_lower_, program.col_upper_)]
    starts, places, values = program.a_matrix_.start_, program.a_matrix_.index_, program.a_matrix_.value_
    rows = defaultdict(int)
    for column, first, end in zip(columns, starts, starts[1:]):
        for row, value in zip(places[first:end], values[first:end]):
            rows[row] += _whole(value) * column
    for row, (low, high) in enumerate(zip(program.row_lower_, program.row_upper_)):
        model.add_linear_constraint(rows[row], _whole(max(low, -(2**60))), _whole(min(high, 2**60)))
    model.minimize(sum(_whole(cost) * column for cost, column in zip(program.col_cost_, columns)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return round(solver.objective_value) if status == cp_model.OPTIMAL else None


def _whole(value):
    assert value == int(value)
    return int(value)
