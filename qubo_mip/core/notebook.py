"""How things show in a notebook."""

from collections.abc import Iterable
from html import escape


def html_table(lines: Iterable[tuple[str, str]]) -> str:
    """A name and a text a line."""
    style = 'style="text-align:left"'
    rows = (
        f"<tr><th {style}>{escape(name)}</th><td {style}>{escape(text)}</td></tr>"
        for name, text in lines
    )
    return f"<table>{''.join(rows)}</table>"
