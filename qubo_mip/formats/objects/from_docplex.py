"""The models of docplex.mp."""

from typing import Any

from qubo_mip.core.problem import Problem
from qubo_mip.formats.objects.assembly import Column, Kind, Row, Term, assembled, refusal, terms_of

_KINDS: dict[str, Kind] = {"B": "binary", "I": "integer", "C": "continuous"}
_OTHER_KINDS = {"S": "semi-continuous", "N": "semi-integer"}
_OTHER_CONSTRAINTS = {
    "IndicatorConstraint": "indicator",
    "IfThenConstraint": "if-then",
    "EquivalenceConstraint": "equivalence",
    "NotEqualConstraint": "not-equal",
    "PwlConstraint": "piecewise linear",
}


def model(source: Any) -> Problem:
    if source.has_multi_objective():
        raise refusal("several objectives")
    # Reading a function such as max(x, y) can add its variables and constraints, so they come last.
    objective = _terms(source.objective_expr)
    rows = [_row(constraint, k) for k, constraint in enumerate(source.iter_constraints(), 1)]
    for count, what in (
        (source.number_of_sos, "a special ordered set (SOS), given or made for abs"),
        (source.number_of_lazy_constraints, "lazy constraints"),
        (source.number_of_user_cut_constraints, "user cuts"),
        (_has_lazy_callback(source), "a callback that can add lazy constraints"),
    ):
        if count:
            raise refusal(what)
    columns = list(map(_column, source.iter_variables()))
    return assembled(columns, "min" if source.is_minimized() else "max", objective, rows)


def _has_lazy_callback(source: Any) -> bool:
    """CPLEX has no public list of its callbacks."""
    engine = source.get_cplex(do_raise=False)
    callbacks = getattr(getattr(engine, "_env", None), "_callbacks", ())
    kinds = {kind.__name__ for callback in callbacks for kind in type(callback).__mro__}
    is_generic = getattr(engine, "_genericcallback", None) is not None
    return is_generic or bool(kinds & {"LazyConstraintCallback", "IncumbentCallback"})


def _column(variable: Any) -> Column:
    name, code = variable.name or variable.lp_name, variable.cplex_typecode
    if code not in _KINDS:
        raise refusal(f"the {_OTHER_KINDS.get(code, code)} variable {name}")
    return Column(name, _KINDS[code], variable.lb, variable.ub)


def _row(constraint: Any, number: int) -> Row:
    """A subclass may mean something else, as NotEqualConstraint does."""
    name, kind = constraint.name or f"c{number}", type(constraint).__name__
    if kind == "RangeConstraint":
        return Row(name, _terms(constraint.expr), constraint.lb, constraint.ub)
    if kind not in ("LinearConstraint", "QuadraticConstraint"):
        shown = constraint.name or constraint
        raise refusal(f"the {_OTHER_CONSTRAINTS.get(kind, kind)} constraint {shown}")
    (*_, limit), *right = _terms(constraint.right_expr)
    terms = _terms(constraint.left_expr) + [(i, j, -value) for i, j, value in right]
    return Row.comparing(name, terms, constraint.sense.name, limit)


def _terms(expression: Any) -> list[Term]:
    """The constant comes first."""
    is_quadratic = expression.is_quad_expr()
    linear = expression.get_linear_part() if is_quadratic else expression
    pairs = expression.iter_quad_triplets() if is_quadratic else ()
    return terms_of(
        linear.get_constant(),
        ((v.index, value) for v, value in linear.iter_terms()),
        ((u.index, v.index, value) for u, v, value in pairs),
    )
