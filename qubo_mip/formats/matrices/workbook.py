"""Excel's .xlsx workbooks, as rows of text."""

import io

from qubo_mip.core.errors import InputError
from qubo_mip.core.extras import optional_module
from qubo_mip.formats.archive import archive_members
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.source import library_faults
from qubo_mip.formats.text.spelling import is_numeric

_MOST_CELLS = 50_000_000
_CELLS_PER_ROW = 16
"""What even an empty row counts for."""
_SMALL_WORKBOOK = 2**23
_MOST_PACKING = 100
"""Each cell states its address, so even a sheet of zeros packs far less."""


def first_sheet(request: Request) -> list[tuple[int, list[str]]]:
    """The rows that are not empty, each with its number."""
    unpacked = sum(archive_members(request).values())
    if unpacked > max(_SMALL_WORKBOOK, _MOST_PACKING * request.source.packed_size):
        raise InputError(
            f"{request.path} unpacks to {unpacked:,} bytes, over {_MOST_PACKING} times its size, "
            "so it is nearly all padding; save the table as CSV"
        )
    openpyxl, rows, count, width = optional_module("openpyxl", "excel"), [], 0, 0
    with library_faults(request.path, "a readable workbook"):
        sheets = [
            openpyxl.load_workbook(
                io.BytesIO(request.content), read_only=True, data_only=values
            ).worksheets[0]
            for values in (True, False)
        ]
        for sheet in sheets:
            sheet.reset_dimensions()  # or each row would be as wide as the sheet claims to be
        both = zip(*(sheet.iter_rows(values_only=True) for sheet in sheets), strict=True)
        for number, (values, formulas) in enumerate(both, 1):
            if formulas.count(None) < len(formulas):
                # A formula that was never calculated must not pass for an empty cell.
                cells = (
                    formula if value is None else value
                    for value, formula in zip(values, formulas, strict=True)
                )
                rows.append((number, ["" if cell is None else str(cell).strip() for cell in cells]))
                width = max(width, len(values))
            count += len(values) + _CELLS_PER_ROW
            if max(count, width * len(rows)) > _MOST_CELLS:
                raise InputError(f"{request.path} has over {_MOST_CELLS:,} cells")
    return [(number, row + [""] * (width - len(row))) for number, row in rows]


def workbook_bytes(rows: list[list[str]]) -> bytes:
    book, stream = optional_module("openpyxl", "excel").Workbook(), io.BytesIO()
    for row in rows:
        # A cell holds 15 digits; a longer number stays text.
        book.active.append(
            [float(cell) if is_numeric(cell) and len(cell) < 16 else cell or None for cell in row]
        )
    book.save(stream)
    return stream.getvalue()
