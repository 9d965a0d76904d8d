"""The models of gurobipy. Reading one needs no licence beyond that to build it."""

from typing import Any

from qubo_mip.core.problem import Problem
from qubo_mip.formats.objects.assembly import Column, Kind, Row, Term, assembled, refusal, terms_of

_KINDS: dict[str, Kind] = {"B": "binary", "I": "integer", "C": "continuous"}
_OTHER_KINDS = {"S": "semi-continuous", "N": "semi-integer"}
_SENSES = {"<": "LE", ">": "GE", "=": "EQ"}
_OTHER_PARTS = {
    "NumSOS": "a special ordered set (SOS)",
    "NumPWLObjVars": "a piecewise linear objective",
    "IsMultiObj": "several objectives",
    "NumScenarios": "several scenarios",
    "NumNLConstrs": "a nonlinear constraint",
}
"""By the attribute that shows each. Earlier releases lack the last."""


def model(source: Any) -> Problem:
    """As in `optimize`, pending changes are applied first."""
    source.update()
    _check_parts(source)
    columns = list(map(_column, source.getVars()))
    rows = [
        Row.comparing(row.ConstrName, _terms(source.getRow(row)), _SENSES[row.Sense], row.RHS)
        for row in source.getConstrs()
    ] + [
        Row.comparing(
            row.QCName or f"QC{k}", _terms(source.getQCRow(row)), _SENSES[row.QCSense], row.QCRHS
        )
        for k, row in enumerate(source.getQConstrs())
    ]
    sense = "min" if source.ModelSense == 1 else "max"
    return assembled(columns, sense, _terms(source.getObjective()), rows)


def _check_parts(source: Any) -> None:
    for constraint in source.getGenConstrs()[:1]:
        name = constraint.GenConstrName
        raise refusal(f"the general constraint {name} (indicator, max, abs, piecewise or the like)")
    for attribute, what in _OTHER_PARTS.items():
        if getattr(source, attribute, 0):
            raise refusal(what)
    if hasattr(source, "getNLObj") and source.getNLObj() is not None:
        raise refusal("a nonlinear objective")
    for row in source.getConstrs():
        if row.Lazy:
            what = "lazy constraint" if row.Lazy > 0 else "user cut"
            raise refusal(f"the {what} {row.ConstrName}")
    if source.Params.LazyConstraints:
        raise refusal("lazy constraints in a callback (the parameter LazyConstraints)")


def _column(variable: Any) -> Column:
    name, code = variable.VarName, variable.VType
    if code not in _KINDS:
        raise refusal(f"the {_OTHER_KINDS.get(code, code)} variable {name}")
    return Column(name, _KINDS[code], variable.LB, variable.UB)


def _terms(expression: Any) -> list[Term]:
    is_quadratic = hasattr(expression, "getLinExpr")
    linear = expression.getLinExpr() if is_quadratic else expression
    return terms_of(
        linear.getConstant(),
        ((linear.getVar(k).index, linear.getCoeff(k)) for k in range(linear.size())),
        (
            (expression.getVar1(k).index, expression.getVar2(k).index, expression.getCoeff(k))
            for k in range(expression.size() if is_quadratic else 0)
        ),
    )
