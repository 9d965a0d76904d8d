"""Telling the format of a file from its name, its first lines and what is asked of it."""

import re
from dataclasses import replace

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix
from qubo_mip.formats.matrices.matlab import is_matlab_file
from qubo_mip.formats.request import Request
from qubo_mip.formats.table import EDGE_WITH_DICT, FORMATS, GRAPH_PROBLEMS
from qubo_mip.formats.text.decoding import Text
from qubo_mip.formats.text.lines import Lines
from qubo_mip.formats.text.spelling import is_number, is_numeric
from qubo_mip.formats.unread import refuse_by_content, refuse_by_name

_LOOKALIKES = ("biqmac", "orlib", "rudy")
_TABLES = (".csv", ".tsv", ".xlsx")


def recognise(request: Request) -> str:
    path, problem, suffix = request.path, request.problem, plain_suffix(request.path)
    if all(suffix not in entry.suffixes for entry in FORMATS.values()):
        refuse_by_content(request)
    if is_matlab_file(request):
        return "matrix"
    if suffix in _TABLES or (
        suffix in ("", ".zip") and request.is_archive and b"xl/" in request.content[-(2**16) :]
    ):
        return _kind_of_table(request)
    for name, entry in FORMATS.items():
        if suffix in entry.suffixes and name != "json":
            return name
    try:
        head = request.head.string
    except InputError:
        head = request.source.start.decode("latin-1")
    candidates = [name for name, entry in FORMATS.items() if problem in (None, *entry.problems)]
    for name in candidates:
        signature = FORMATS[name].signature
        if signature and re.search(signature, head):
            return _kind_of_json(request) if name == "json" else name
    refuse_by_name(request)
    if suffix == ".json":
        return "json"
    if len(others := [name for name in candidates if name != "json"]) == 1:
        return others[0]

    lines = Lines(_whole_lines(request.head), ("#", "%"))
    if not lines.left and not request.head.is_whole:
        lines = request.lines(("#", "%"))
    lines.skip_title()
    header, width = lines.take("a header"), len(lines.peek())
    has_counts = (
        len(header) >= 2
        and header[0].isdigit()
        and header[1].isdigit()
        and not any(map(is_number, header[2:]))
    )
    if has_counts and (width == 3 or header[1] == "0" == str(lines.left)):
        if problem in GRAPH_PROBLEMS:
            return "rudy"
        meanings = "; ".join(
            f"{name}: {FORMATS[name].summary.replace(';', ',')}" for name in _LOOKALIKES
        )
        raise InputError(
            f'{path} has the form "n m" / "i j q", which can mean three different problems '
            f"({meanings}). Choose one with --format (in Python, format=)"
        )
    if len(header) == (width or len(header)) > 1:
        return _kind_of_table(request)
    raise InputError(
        f"cannot tell the format of {path}; choose from {', '.join(candidates)} "
        "with --format (in Python, format=)"
    )


def _kind_of_table(request: Request) -> str:
    """A matrix, or a list of edges."""
    from qubo_mip.formats.graphs.edge_columns import has_header, read_table

    if request.problem == "clustering":
        return "matrix"
    if not request.is_archive and re.search(EDGE_WITH_DICT, request.head.string):
        return "edgelist"
    if request.is_archive or request.head.is_whole:
        cells = read_table(request)
    else:
        sample = _whole_lines(request.head)
        rows = Lines(sample, ("#", "%"), as_cells=False).rest()
        if sample.string.count("\n") < 10:
            return "matrix"
        is_telling = sum(bool(row.strip(',;" \t')) for row in rows) >= 10
        cells = read_table(request, sample if is_telling else None)
    height, width = len(cells.rows), len(cells.rows[0])
    if has_header(cells):
        return "edgelist"
    if width > 3 or width == 1 or not cells.rows[0][0]:
        return "matrix"
    if request.problem in (None, "qubo") and width <= height <= width + 1:
        return "matrix"
    words = sum(not is_numeric(cell) for cell in cells.rows[0])
    has_top = words == width
    has_side = 0 < words < width and not is_numeric(cells.rows[-1][0])
    if height - has_top != width - has_side:
        return "edgelist"
    if request.problem in (None, "qubo"):
        return "matrix"
    raise InputError(
        f"{request.path} may be a small matrix or a short list of edges; "
        "choose matrix or edgelist with --format (in Python, format=)"
    )


def _whole_lines(head: Text) -> Text:
    return head if head.is_whole else replace(head, string=head.string.rpartition("\n")[0])


def _kind_of_json(request: Request) -> str:
    if '"qubo_mip problem"' in request.text:
        return "json"
    if '"bqm_schema"' in request.text:
        return "bqm"
    return "bqpjson" if '"variable_domain"' in request.text else "json"
