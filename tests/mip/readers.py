"""What each solver makes of an exported file: its optimum, or None if it finds no solution."""

import re
import shutil
import subprocess

import pytest

from tests.adapters.licences import gurobi_or_none


def by_gurobi(path):
    gurobipy = gurobi_or_none() or pytest.skip("it needs gurobipy, with a licence")
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as model:
        model.Params.MIPGap, model.Params.Threads = 0, 1
        model.optimize()
        if model.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD):
            return None
        assert model.Status == gurobipy.GRB.OPTIMAL
        return model.ObjVal


def by_cplex(path):
    cplex = pytest.importorskip("cplex")
    with cplex.Cplex() as model:
        for stream in ("log", "results", "warning", "error"):
            getattr(model, f"set_{stream}_stream")(None)
        model.read(str(path))
        model.parameters.mip.tolerances.mipgap.set(0)
        model.parameters.threads.set(1)
        model.solve()
        if "infeasible" in model.solution.get_status_string():
            return None
        assert "optimal" in model.solution.get_status_string()
        return model.solution.get_objective_value()


def by_cbc(path, *flags):
    log, answer = _command("cbc", path, *flags, "solve", "solution")
    assert not re.search(r"[1-9]\d* errors|ERROR|Invalid", log), log
    if re.match(r"(Integer i|I)nfeasible", answer):
        return None
    return float(re.match(r"Optimal - objective value (\S+)", answer)[1])


def by_glpk(path, *flags):
    kind = "--lp" if path.suffix == ".lp" else "--freemps"
    log, answer = _command("glpsol", path, kind, *flags, "--write")
    if not re.search(r"Status: +(INTEGER )?OPTIMAL", answer):
        assert re.search(r"NO (\w+ )?FEASIBLE|incorrect bounds", log), log
        return None
    return float(re.search(r"(?m)^s .* (\S+)$", answer)[1])


def _command(program, path, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    answer = path.with_name("answer.txt")
    answer.unlink(missing_ok=True)
    done = subprocess.run([program, path, *arguments, answer], capture_output=True, text=True)
    assert answer.exists(), done.stdout
    return done.stdout, answer.read_text()
