"""The HTML report, in one file that loads nothing."""

import html
from collections import defaultdict
from collections.abc import Collection
from importlib.resources import files
from string import Template

from qubo_mip.comparison import summary, tables
from qubo_mip.comparison.charts import Axis, Line, step_chart
from qubo_mip.comparison.task import RunFields
from qubo_mip.pictures.colours import PALETTE

_COLOURS = [*PALETTE[:6], "#8C6D31", "#7B4FD0"]
_OTHERS = "#9999994d"
_MOST_HISTORIES = 24


def report_html(runs: list[RunFields], warnings: list[str], flagged: Collection[str]) -> str:
    every = summary.standings(runs)
    colour_of = {s.configuration: colour for s, colour in zip(every, _COLOURS, strict=False)}
    legend = [
        f'<li><i style="background:{c}"></i>{html.escape(name)}</li>'
        for name, c in colour_of.items()
    ]
    legend += [f'<li><i style="background:{_OTHERS}"></i>the others</li>'] * (
        len(every) > len(colour_of)
    )
    shared = summary.comparable_instances(runs)
    scope = (
        f"Over the instances on which each has an LP bound: {len(shared)}."
        if shared
        else "Each has its own instances, so the means do not compare."
    )
    page = Template(
        files("qubo_mip.comparison").joinpath("report.html").read_text(encoding="utf-8")
    )
    return page.substitute(
        conditions=html.escape(_conditions(runs)),
        warnings=_listed("alarm", "These results cannot all be right", warnings),
        solving="" if every else "hidden",
        summary=tables.as_html(tables.summary_columns(every), "summary"),
        legend="".join(legend),
        profile=_profile(every, colour_of),
        gap_scope=scope,
        gaps=_gaps([run for run in runs if run["instance"] in shared] or runs),
        histories=_histories(runs, colour_of),
        runs=tables.as_html(tables.run_columns(runs, flagged), "runs"),
        reasons=_listed("reasons", "Runs without a result", summary.reasons(runs)),
    )


def _conditions(runs: list[RunFields]) -> str:
    def distinct(values: list[object]) -> str:
        return " or ".join(dict.fromkeys(map(str, values)))

    versions = {f"{name} {number}" for run in runs for name, number in run["versions"].items()}
    return (
        f"{len(runs)} runs on {len({run['instance'] for run in runs})} instances. "
        f"Time limit {distinct([format(run['options']['time_limit'], 'g') for run in runs])} s, "
        f"threads {distinct([run['options']['threads'] for run in runs])}, "
        f"on {distinct([run['machine'].get('processor') for run in runs])}. "
        f"{', '.join(sorted(versions))}."
    )


def _listed(kind: str, title: str, entries: list[str]) -> str:
    items = "".join(f"<li>{html.escape(entry)}</li>" for entry in entries)
    return f'<section class="{kind}"><h2>{title}</h2><ul>{items}</ul></section>' if entries else ""


def _profile(every: list[summary.Standing], colour_of: dict[str, str]) -> str:
    ratios, cases = summary.time_ratios(every)
    widest = 1.3 * max([2.0, *(ratio for own in ratios.values() for ratio in own)])
    lines = [
        Line(
            name,
            colour_of.get(name, _OTHERS),
            [(1, 0), *((r, k / cases) for k, r in enumerate(own, 1)), (widest, len(own) / cases)],
        )
        for name, own in reversed(ratios.items())
    ]
    across = Axis("times the quickest configuration's time", 1, widest, is_logarithmic=True)
    return step_chart(lines, across, Axis("", 0, 1, spell="{:.0%}".format), "performance profile")


def _gaps(runs: list[RunFields]) -> str:
    at_lp, at_root = summary.mean_gaps(runs, "lp_bound"), summary.mean_gaps(runs, "root_bound")
    widest = max([1e-9, *at_lp.values(), *(at_root.get(name, 0) for name in at_lp)])
    rows = []
    for name in sorted(at_lp, key=at_lp.__getitem__):
        gaps = [
            (kind, own[name]) for kind, own in (("lp", at_lp), ("root", at_root)) if name in own
        ]
        bars = "".join(
            f'<div><i class="{kind}" style="width:{78 * gap / widest:.1f}%"></i>{gap:.1%}</div>'
            for kind, gap in gaps
        )
        rows.append(f"<span>{html.escape(name)}</span><div>{bars}</div>")
    return "".join(rows) or "<span>No run has an LP bound.</span>"


def _histories(runs: list[RunFields], colour_of: dict[str, str]) -> str:
    """For each instance, the first seed of each configuration."""
    shown: defaultdict[str, dict[str, RunFields]] = defaultdict(dict)
    for run in runs:
        if run["history"]:
            shown[run["instance"]].setdefault(summary.configuration(run), run)
    figures = []
    for instance, own in list(shown.items())[:_MOST_HISTORIES]:
        lines = [
            Line(f"{name}: {kind}", colour_of.get(name, _OTHERS), points, is_dashed=column == 1)
            for name in sorted(own, key=colour_of.__contains__)
            for column, kind in ((1, "incumbent"), (2, "bound"))
            if (
                points := [
                    (p[0], p[column])
                    for p in own[name]["history"]
                    if isinstance(p[column], int | float)
                ]
            )
        ]
        if lines:
            chart = step_chart(
                lines, *_axes_of(lines, list(own.values())), f"progress on {instance}"
            )
            figures.append(
                f"<figure><figcaption>{html.escape(instance)}</figcaption>{chart}</figure>"
            )
    left_out = len(shown) - _MOST_HISTORIES
    return "".join(figures) + (
        f"<p>And {left_out} more instances, in the table below.</p>" if left_out > 0 else ""
    )


def _axes_of(lines: list[Line], runs: list[RunFields]) -> tuple[Axis, Axis]:
    """The first incumbents are often so far off that they would flatten the rest."""
    values = [line.points[-1][1] for line in lines]
    values += [run["root_bound"] for run in runs if run["root_bound"] is not None]
    values += [run["lp_bound"] for run in runs if run["lp_bound"] is not None]
    low, high = float(min(values)), float(max(values))
    margin = 0.12 * (high - low) or 0.05 * abs(high) or 1
    times = [max(time, 1e-3) for line in lines for time, _ in line.points]
    across = Axis("seconds", 0.8 * min(times), 1.25 * max(times), is_logarithmic=True)
    return across, Axis("", low - margin, high + margin, spell="{:.6g}".format)
