"""The lines "u v {'weight': 4}" that networkx's write_edgelist makes by default."""

import ast
import re
from fractions import Fraction
from functools import cache
from typing import Any

from qubo_mip.formats.table import EDGE_WITH_DICT
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.lines import Lines, quoted

_ONLY_WEIGHT = re.compile(r"\{'weight': (?:np\.\w+\()?(-?\d[\d.e+-]*)\)?\}")
_DATA = re.compile(r"(?m)^[ \t,;]*[^#%\s,;]")
_ONE_WORD = r"""\([^()]*\)|"[^"]*"|[^\s,;"]+"""
_TWO_WORDS = re.compile(rf"({_ONE_WORD})[\s,;]+({_ONE_WORD})")
_SCALARS = re.compile(r"(np|numpy)\.(u?int|float|longdouble|str_)\d*|Decimal")


def has_edge_dicts(text: str) -> bool:
    """Below a header, dicts are just a column of a table, unless they hold weights."""
    found = re.search(EDGE_WITH_DICT, text) if "{" in text else None
    if found is None:
        return False
    return "{'weight':" in text or not _DATA.search(text, 0, found.start())


def read_edge_dicts(text: Text) -> tuple[Lines, list[str], list[dict[Any, Any]]]:
    """The line of each edge, its two ends in turn, and its attributes."""
    every = Lines(text, ("#", "%"), as_cells=False)
    rows = {every.line_number(k): row for k, row in enumerate(every.rest()) if row.strip(',;" \t')}
    lines = Lines.of_rows(text.path, list(rows), list(rows.values()))
    words, attributes, parsed = [], [], cache(_attributes)
    for position, line in enumerate(lines.rest()):
        front, brace, back = line.partition("{")
        if front.endswith('"') and back.rstrip(",;").endswith('}"'):  # quoted as a cell
            front, back = front[:-1], back.rstrip(",;")[:-1].replace('""', '"')
        ends, own = _ends(front), parsed(brace + back.rstrip(",; \t"))
        if ends is None or own is None:
            raise lines.error(
                f"expected \"u v {{'weight': 4}}\", but found {quoted(line)}"
                + "; if a label has spaces, part the fields by commas" * (own is not None),
                position,
            )
        words += ends
        attributes.append(own)
    return lines, words, attributes


def _ends(front: str) -> list[str] | None:
    """A label may be a tuple, as in a grid. The mark before the dict parts the labels too."""
    front = front.rstrip(" ")
    ends = front[:-1].split(front[-1]) if front.endswith((",", ";", "\t")) else []
    if len(ends) != 2:
        pair = _TWO_WORDS.fullmatch(front.rstrip(",; \t"))
        ends = list(pair.groups()) if pair else [""]
    ends = [end.strip().strip('"') for end in ends]
    return ends if all(ends) else None


def _attributes(written: str) -> dict[Any, Any] | None:
    """The text is parsed, never run. A value that is no plain constant stays text."""
    if usual := _ONLY_WEIGHT.fullmatch(written):
        return {"weight": usual[1]}
    try:
        tree = ast.parse(written, mode="eval").body
        if not isinstance(tree, ast.Dict):
            return None
        keys = [ast.literal_eval(key) for key in tree.keys if key is not None]
        own = dict(zip(keys, map(_value, tree.values), strict=True))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError, ZeroDivisionError):
        return None
    return own if len(own) == len(tree.keys) else None


def _value(node: ast.expr) -> Any:
    if isinstance(node, ast.Call) and not node.keywords:
        kind = ast.unparse(node.func)
        if kind == "Fraction":
            return Fraction(*map(ast.literal_eval, node.args))
        if _SCALARS.fullmatch(kind) and len(node.args) == 1:
            node = node.args[0]
    return node.value if isinstance(node, ast.Constant) else ast.unparse(node)
