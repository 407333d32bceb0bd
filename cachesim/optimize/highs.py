"""The floating-point solver, which is trusted only to suggest a basis."""

from itertools import accumulate

import highspy
import numpy as np

from cachesim.optimize.program import LinearProgram


def load(program: LinearProgram) -> highspy.Highs:
    """A solver that is ready to run."""
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program.costs), len(program.bounds)
    model.col_cost_ = np.array(program.costs, dtype=float)
    model.col_lower_ = np.zeros(len(program.costs))
    model.col_upper_ = np.full(len(program.costs), np.inf)
    model.row_upper_ = bounds = np.array(program.bounds, dtype=float)
    model.row_lower_ = np.where(program.is_equation, bounds, -np.inf)
    model.a_matrix_.start_ = [0, *accumulate(map(len, program.columns))]
    model.a_matrix_.index_ = [row for column in program.columns for row in column]
    model.a_matrix_.value_ = [float(x) for column in program.columns for x in column.values()]
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("primal_feasibility_tolerance", 1e-9)
    solver.setOptionValue("dual_feasibility_tolerance", 1e-9)
    solver.passModel(model)
    return solver


def suggest_basis(program: LinearProgram) -> list[int] | None:
    """The solver's final basis, if it has one. Row r's slack follows the variables."""
    solver = load(program)
    solver.run()
    basis = solver.getBasis()
    if not basis.valid:
        return None
    basic = int(highspy.HighsBasisStatus.kBasic)
    statuses = [*basis.col_status, *basis.row_status]
    return [index for index, status in enumerate(statuses) if int(status) == basic]
