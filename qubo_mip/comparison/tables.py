"""The runs as a table: for the terminal, CSV, Markdown, LaTeX and HTML."""

import csv
import html
import io
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from qubo_mip.comparison.summary import Standing, choice
from qubo_mip.comparison.task import RunFields

FLAT_FIELDS = (
    *("instance", "formulation", "method", "solver", "seed", "status", "stop"),
    *("columns", "rows", "nonzeros", "lp_bound", "root_bound"),
    *("objective", "bound", "gap", "nodes"),
    *("build_seconds", "solve_seconds", "seconds", "peak_memory_mb", "reason"),
)
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


@dataclass(frozen=True)
class Column:
    title: str
    values: list[Any]
    spell: Callable[[Any], str] | None = None
    """Given for numbers, which stand flush right."""

    @property
    def texts(self) -> list[str]:
        spell = self.spell or (
            lambda value: "".join(c if c.isprintable() else " " for c in str(value))
        )
        return ["" if value is None else spell(value) for value in self.values]


def _whole(value: float) -> str:
    return f"{value:.0f}"


def _objective(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.10g}"


def _rough(value: float) -> str:
    return f"{value:.6g}" if abs(value) < 1e5 else _whole(value)


def _seconds(value: float) -> str:
    return f"{value:.2f}"


_NUMBERS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "columns": ("columns", _whole),
    "rows": ("rows", _whole),
    "nonzeros": ("nonzeros", _whole),
    "lp_bound": ("LP bound", _rough),
    "root_bound": ("root bound", _rough),
    "objective": ("objective", _objective),
    "bound": ("bound", _objective),
    "gap": ("gap", lambda gap: f"{gap:.1%}" if gap < 100 else ">9999%"),
    "nodes": ("nodes", _whole),
    "build_seconds": ("build s", _seconds),
    "solve_seconds": ("solve s", _seconds),
    "peak_memory_mb": ("MB", _whole),
}


def run_columns(runs: list[RunFields], flagged: Collection[str]) -> list[Column]:
    """Without the columns that are empty, or that hold one seed throughout."""

    def outcome(run: RunFields) -> str | None:
        stop = run["stop"].replace("_", " ")
        text = (
            stop if run["reason"] else None if run["options"]["relaxation_only"] else run["status"]
        )
        return f"{text or 'relaxed'} (CONTRADICTED)" if run["key"] in flagged else text

    seeds = [run["options"]["seed"] for run in runs]
    columns = [
        Column("instance", [run["instance"] for run in runs]),
        Column(
            "formulation",
            [choice(run) + " +presolve" * bool(run["options"]["presolve"]) for run in runs],
        ),
        Column("solver", [run["options"]["solver"] for run in runs]),
        Column("seed", seeds if len(set(seeds)) > 1 else [None], _whole),
        Column("status", list(map(outcome, runs))),
        *(
            Column(title, [run[field] for run in runs], spell)
            for field, (title, spell) in _NUMBERS.items()
        ),
    ]
    return [column for column in columns if any(value is not None for value in column.values)]


def summary_columns(every: list[Standing]) -> list[Column]:
    return [
        Column("configuration", [standing.configuration for standing in every]),
        Column("proved", [standing.solved for standing in every], _whole),
        Column("of", [len(standing.runs) for standing in every], _whole),
        Column("mean s", [standing.mean_seconds for standing in every], _seconds),
    ]


def as_text(columns: list[Column]) -> str:
    lines = zip(
        *(_padded([column.title, *column.texts], column) for column in columns), strict=True
    )
    return "\n".join("  ".join(line).rstrip() for line in lines)


def as_markdown(columns: list[Column]) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*_\[\]|~$])", r"\\\1", html.escape(text, quote=False))

    lines = zip(
        *([c.title, "---:" if c.spell else "---", *map(escaped, c.texts)] for c in columns),
        strict=True,
    )
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def as_latex(columns: list[Column]) -> str:
    """It needs the package booktabs."""

    def escaped(text: str, is_number: bool) -> str:
        safe = "".join(_LATEX.get(char, char) for char in text)
        return f"$-${safe[1:]}" if is_number and text.startswith("-") else safe

    cells = ([escaped(text, bool(c.spell)) for text in (c.title, *c.texts)] for c in columns)
    header, *body = [" & ".join(line) + r" \\" for line in zip(*cells, strict=True)] or [""]
    opening = (
        r"\begin{tabular}{" + "".join("r" if column.spell else "l" for column in columns) + "}"
    )
    return "\n".join(
        [opening, r"\toprule", header, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", ""]
    )


def as_html(columns: list[Column], name: str = "") -> str:
    def cell(column: Column, value: Any, text: str) -> str:
        number = (
            f' class="number" data-value="{html.escape(str(value))}"'
            if column.spell and text
            else ""
        )
        alarm = ' class="alarm"' if column.title == "status" and "CONTRADICTED" in text else ""
        return f"<td{number}{alarm}>{html.escape(text)}</td>"

    header = "".join(
        f'<th scope="col"{" class=number" * bool(c.spell)}>{c.title}</th>' for c in columns
    )
    cells = ([cell(c, *pair) for pair in zip(c.values, c.texts, strict=True)] for c in columns)
    body = "".join(f"<tr>{''.join(line)}</tr>\n" for line in zip(*cells, strict=True))
    identity = f' id="{name}"' if name else ""
    return f"<table{identity}><thead><tr>{header}</tr></thead><tbody>\n{body}</tbody></table>"


def as_csv(runs: list[RunFields], flagged: Collection[str]) -> str:
    """With all digits. An apostrophe keeps a spreadsheet from taking text for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*FLAT_FIELDS, "contradicted"])
    for run in runs:
        values = (run.get(field) for field in FLAT_FIELDS)
        safe = (
            f"'{v}" if isinstance(v, str) and v.lstrip(" \n").startswith(_FORMULA_SIGNS) else v
            for v in values
        )
        writer.writerow([*safe, run["key"] in flagged])
    return text.getvalue()


def _padded(texts: list[str], column: Column) -> list[str]:
    width = max(map(len, texts))
    return [text.rjust(width) if column.spell else text.ljust(width) for text in texts]
