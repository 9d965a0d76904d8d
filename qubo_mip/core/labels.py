"""Finding the label that a message about labels should name."""

from collections import Counter
from collections.abc import Collection, Hashable, Mapping

from qubo_mip.core.errors import InputError


def check_distinct(labels: Collection[Hashable], among: str) -> None:
    if len(set(labels)) < len(labels):
        ((label, _),) = Counter(labels).most_common(1)
        raise InputError(f"the label {label!r} is repeated among {among}")


def check_keys(solution: object, labels: Collection[Hashable], form: str) -> None:
    """It must be a dict over just these labels; `form` tells the user so."""
    if not isinstance(solution, Mapping):
        raise InputError(form)
    for label in labels:
        if label not in solution:
            raise InputError(f"{form}, but {label!r} is missing")
    for label in solution.keys() - set(labels):
        raise InputError(f"{form}, but {label!r} is unknown")


def unmatched(rows: Collection[Hashable], columns: Collection[Hashable]) -> str:
    """Tell of a label that only one of two differing margins has."""
    for own, others, kind, other_kind in (
        (rows, set(columns), "row", "column"),
        (columns, set(rows), "column", "row"),
    ):
        for label in own:
            if label not in others:
                return f"{label!r} is a {kind} but no {other_kind}"
    raise AssertionError("the margins have the same labels")
