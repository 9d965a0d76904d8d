"""The licence that comes with gurobipy expires, and that is no fault of ours."""


def gurobi_or_none():
    try:
        import gurobipy
    except ImportError:
        return None
    try:
        gurobipy.setParam("OutputFlag", 0)
        gurobipy.Model().dispose()
    except gurobipy.GurobiError:
        return None
    return gurobipy
