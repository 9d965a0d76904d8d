"""The figure: the answer on the left, and the bound and the incumbent over time on the right."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.extras import optional_module
from qubo_mip.core.files import PathLike, as_path, check_writable, write_files
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.core.result import Progress, Result
from qubo_mip.pictures.colours import BLUE, ORANGE

_KINDS = (".png", ".svg", ".pdf")


def check_picture(path: Path) -> None:
    if path.suffix.lower() not in _KINDS:
        raise InputError(f"cannot write {path}: the name of a picture ends in {', '.join(_KINDS)}")
    check_writable(path)
    optional_module("matplotlib", "plot")


def draw(
    problem: Problem, result: Result, path: PathLike, history: Sequence[Progress] = ()
) -> None:
    """Draw a result as .png, .svg or .pdf. `history` is what `solve` has given to `progress`.

    >>> import tempfile
    >>> import qubo_mip as qm
    >>> problem, history = qm.generate("torus", side=5), []
    >>> result = qm.solve(problem, progress=history.append)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     draw(problem, result, f"{folder}/cut.png", history)
    """
    target = as_path(path)
    check_picture(target)
    from qubo_mip.pictures.answers import draw_answer

    figure = optional_module("matplotlib.figure", "plot").Figure((11, 5.2), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(6, 5))
    if result.solution is None:
        left.set_axis_off()
        left.text(0.5, 0.5, "no solution", ha="center")
    else:
        draw_answer(left, data_of(problem), result.solution)
    _draw_history(
        right, [*history, Progress(result.seconds, result.objective, result.bound, result.gap)]
    )
    value = "" if result.objective is None else f" {result.objective:,.10g}"
    figure.suptitle(f"{repr(problem).strip('<>')}: {result.status}{value}")
    stream = io.BytesIO()
    figure.savefig(stream, format=target.suffix[1:].lower(), dpi=130)
    write_files({target: stream.getvalue()})


def _draw_history(axes: Any, history: list[Progress]) -> None:
    ends = []
    for name, field, colour in (("incumbent", "objective", BLUE), ("bound", "bound", ORANGE)):
        points = [
            (state.seconds, float(value))
            for state in history
            if (value := getattr(state, field)) is not None
        ]
        if points:
            axes.step(*zip(*points, strict=True), where="post", color=colour, label=name)
            axes.plot(*points[-1], "o", color=colour, markersize=4)
            ends.append(points[-1][1])
    if ends:
        # The first values are often so far off that they would flatten the rest.
        low, high = axes.get_ylim()
        reach = max(3 * (max(ends) - min(ends)), 0.15 * abs(ends[0])) or high - low
        axes.set_ylim(max(low, min(ends) - reach), min(high, max(ends) + reach))
        axes.legend(frameon=False)
    axes.set(xlabel="seconds", ylabel="objective", xlim=(0, None))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)
