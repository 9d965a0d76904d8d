"""The outcome of `compare`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qubo_mip.comparison.task import RunFields
from qubo_mip.core.errors import InputError
from qubo_mip.core.extras import optional_module
from qubo_mip.core.files import PathLike, as_path, check_writable, write_files

_SUFFIXES = (".html", ".csv", ".md", ".tex")


class Comparison:
    """The runs of a comparison. It prints as a table, also in a notebook.

    `runs` has a dict for each run, with the fields of `Result` and the measurements. `warnings`
    tells which results contradict each other or a known value, and `interrupted` whether Ctrl-C
    cut the comparison short.

    >>> import qubo_mip as qm
    >>> table = qm.compare(qm.generate("gka1a"), ["standard", "glover"], relaxation_only=True)
    >>> [(run["formulation"], run["columns"], run["lp_bound"]) for run in table.runs][0]
    ('standard', 156, -3414.0)
    """

    def __init__(
        self, runs: Iterable[RunFields], known: Any = None, interrupted: bool = False
    ) -> None:
        from qubo_mip.comparison.checks import contradictions, known_values

        self.runs = list(runs)
        self.interrupted = interrupted
        found = list(contradictions(self.runs, known_values(known)))
        self.warnings = list(dict.fromkeys(text for text, _ in found))
        self._flagged = {run["key"] for _, runs in found for run in runs}

    @classmethod
    def load(cls, path: PathLike, known: Any = None) -> "Comparison":
        """The runs that `compare` has kept in its `output`; `known` is as for `compare`.

        Where a run was repeated after a change, the last counts.
        """
        from qubo_mip.comparison.store import read_runs
        from qubo_mip.comparison.summary import configuration

        runs = read_runs(as_path(path))
        if not runs:
            raise InputError(f"{path} holds no runs")
        newest = {run["instance"]: run["hash"] for run in runs}
        latest = {
            (run["instance"], configuration(run), run["options"]["seed"]): run
            for run in runs
            if run["hash"] == newest[run["instance"]]
        }
        return cls(latest.values(), known)

    def write(self, path: PathLike) -> None:
        """The report as .html, or the table as .csv, .md or .tex."""
        from qubo_mip.comparison import tables
        from qubo_mip.comparison.report import report_html

        target = as_path(path)
        check_table_name(target)
        if target.suffix.lower() == ".html":
            text = report_html(self.runs, self.warnings, self._flagged)
        elif target.suffix.lower() == ".csv":
            text = tables.as_csv(self.runs, self._flagged)
        else:
            spell = tables.as_markdown if target.suffix.lower() == ".md" else tables.as_latex
            text = spell(tables.run_columns(self.runs, self._flagged))
        write_files({target: text.encode(errors="replace")})

    def to_pandas(self) -> Any:
        """A frame with a row for each run, and the columns of the CSV table."""
        from qubo_mip.comparison.tables import FLAT_FIELDS

        frame = optional_module("pandas", "pandas").DataFrame(self.runs, columns=list(FLAT_FIELDS))
        return frame.assign(contradicted=[run["key"] in self._flagged for run in self.runs])

    def __len__(self) -> int:
        return len(self.runs)

    def __str__(self) -> str:
        from qubo_mip.comparison import summary, tables

        columns = tables.run_columns(self.runs, self._flagged)
        every = summary.standings(self.runs)
        names = dict.fromkeys(columns[0].texts if columns else ())
        parts = (
            [tables.as_text(columns)]
            if len(names) != 1
            else [f"{next(iter(names))}\n{tables.as_text(columns[1:])}"]
        )
        if len({(run["instance"], run["options"]["seed"]) for run in self.runs}) > 1 and every:
            parts.append(tables.as_text(tables.summary_columns(every)))
        parts.append("\n".join(f"- {reason}" for reason in summary.reasons(self.runs)))
        parts.append("\n".join(f"CONTRADICTION {warning}" for warning in self.warnings))
        return "\n\n".join(filter(None, parts))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        import html

        from qubo_mip.comparison import tables

        alarms = "".join(
            f'<p style="color:#d32f2f">{html.escape(text)}</p>' for text in self.warnings
        )
        return alarms + tables.as_html(tables.run_columns(self.runs, self._flagged))


def check_table_name(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(_SUFFIXES)}")
    check_writable(path)
