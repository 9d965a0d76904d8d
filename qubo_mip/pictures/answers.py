"""Each kind of solution in its own terms: a drawing of the graph, a matrix or an image."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from qubo_mip.applications.binarization import BinarizationData
from qubo_mip.applications.colouring import ColouringData
from qubo_mip.applications.maxcut import MaxCutData
from qubo_mip.applications.partition import KPartitionData
from qubo_mip.applications.stable.problems import (
    MaxCliqueData,
    VertexSetData,
)
from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.problem import ProblemData
from qubo_mip.formats.models.general import ModelData
from qubo_mip.pictures.colours import BLUE, GREY, ORANGE, PALETTE
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.problem import StructureData
from qubo_mip.structures.tree.edges import EdgeSets

_LARGEST_DRAWN = 600
_MOST_DRAWN_EDGES = 2500
_LARGEST_LABELLED = 40
_PIXELS = 400


def draw_answer(axes: Any, problem: ProblemData, solution: Any) -> None:
    structure = problem.structure if isinstance(problem, StructureData) else None
    if isinstance(problem, BinarizationData):
        axes.imshow(
            np.hstack([problem.grey / 255, np.ones((len(solution), 2)), solution]),
            cmap="gray",
            vmin=0,
            vmax=1,
        )
        axes.set(title="before and after", xticks=[], yticks=[])
    elif isinstance(problem, ColouringData):
        _graph(
            axes, problem.vertices, *problem.edges, problem.classes_of(solution), None, "by class"
        )
    elif isinstance(problem, KPartitionData):
        first, second, part = problem.graph.first, problem.graph.second, problem.parts_of(solution)
        _graph(
            axes,
            problem.vertices,
            first,
            second,
            part,
            part[first] == part[second],
            "by part; the edges inside are dark",
        )
    elif isinstance(problem, VertexSetData):
        (first, second), x = problem.edges, problem.encode(solution)
        inside = (x[first] & x[second]) == 1 if isinstance(problem, MaxCliqueData) else None
        _graph(axes, problem.labels, first, second, x - 1, inside, "the chosen vertices are blue")
    elif isinstance(problem, MaxCutData):
        f, x = problem.polynomial, problem.encode(solution)
        _graph(
            axes,
            problem.labels,
            f.first,
            f.second,
            x,
            x[f.first] != x[f.second],
            "by side; the cut edges are dark",
        )
    elif isinstance(problem, BinaryData):
        f, x = problem.polynomial, problem.encode(solution)
        signs = problem.sign * np.sign(f.quadratic).astype(np.float64)
        _matrix(
            axes,
            f.first,
            f.second,
            1 - x,
            signs,
            "the products, with the ones first; blue is negative",
        )
    elif isinstance(problem, BandwidthData):
        position = problem.structure.columns(problem.encode(solution))
        _matrix(axes, *problem.edges, position, None, "the matrix in its new order")
    elif isinstance(structure, EdgeSets):
        chosen = problem.encode(solution) == 1
        nobody = np.zeros(len(structure.vertex_labels), np.int64)
        _graph(
            axes,
            structure.vertex_labels,
            structure.first,
            structure.second,
            nobody,
            chosen,
            "the chosen edges are dark",
        )
    elif isinstance(structure, Assignment):
        chosen = problem.encode(solution) == 1
        cells = [structure.labels[e] for e in np.flatnonzero(chosen).tolist()]
        axes.scatter(
            _places([column for _, column in cells], structure.column[chosen]),
            _places([row for row, _ in cells], structure.row[chosen]),
            marker="s",
            color=BLUE,
            s=min(200, 40000 / (1 + structure.width) ** 2 + 2),
        )
        axes.set(title="the chosen cells", xlabel="column", ylabel="row", aspect=1)
        axes.invert_yaxis()
        axes.locator_params(integer=True)
    elif isinstance(problem, ModelData):
        _items(axes, problem.labels, np.array([bool(solution[k]) for k in problem.labels]))
    else:
        _items(axes, problem.labels, problem.encode(solution) == 1)


def _places(labels: list[Hashable], numbers: Indices) -> Any:
    """Where cells are missing, lines are not numbered in the order of their whole labels."""
    return labels if all(isinstance(label, int) for label in labels) else numbers


def _graph(
    axes: Any,
    labels: Sequence[Hashable],
    first: Indices,
    second: Indices,
    group: Any,
    dark: Mask | None,
    title: str,
) -> None:
    """Group -1 is grey. A graph that would be a tangle is shown as a matrix, sorted by group."""
    size = len(labels)
    if size > _LARGEST_DRAWN or len(first) > _MOST_DRAWN_EDGES:
        _matrix(
            axes,
            first,
            second,
            np.where(group < 0, size, group),
            None,
            "the adjacency matrix, sorted by the answer",
        )
        return
    graph = nx.empty_graph(size)
    graph.add_edges_from(zip(first.tolist(), second.tolist(), strict=True))
    place = (
        nx.kamada_kawai_layout(graph)
        if 2 < size <= 300 and nx.is_connected(graph)
        else nx.spring_layout(graph, seed=0)
    )
    dark = np.zeros(len(first), np.bool_) if dark is None else dark
    for shown, colour, width in (
        (~dark & (first != second), GREY, 0.7),
        (dark & (first != second), "#222222", 1.3),
    ):
        edges = list(zip(first[shown].tolist(), second[shown].tolist(), strict=True))
        nx.draw_networkx_edges(graph, place, edges, width, colour, ax=axes)
    colours = [GREY if k < 0 else PALETTE[k % len(PALETTE)] for k in group.tolist()]
    nx.draw_networkx_nodes(
        graph,
        place,
        node_color=colours,
        node_size=260 if size <= _LARGEST_LABELLED else 4000 / size + 6,
        ax=axes,
    )
    for v, label in enumerate(labels if size <= _LARGEST_LABELLED else ()):
        ink = "white" if colours[v] in (BLUE, PALETTE[-1]) else "black"
        axes.text(
            *place[v], str(label)[:4], ha="center", va="center", size=7, color=ink, parse_math=False
        )
    axes.set_title(title)
    axes.set_axis_off()


def _matrix(axes: Any, first: Indices, second: Indices, key: Any, signs: Any, title: str) -> None:
    """Rows and columns in the order of `key`, with lines where that changes among a few values."""
    from matplotlib.colors import LinearSegmentedColormap

    size, rank = max(len(key), 1), np.argsort(np.argsort(key, kind="stable"))
    ends = np.append(rank[first], rank[second]), np.append(rank[second], rank[first])
    weights = -np.ones(len(ends[0])) if signs is None else np.tile(signs, 2)
    image = np.histogram2d(*ends, min(size, _PIXELS), [(0, size)] * 2, weights=weights)[0]
    shades = LinearSegmentedColormap.from_list("signs", [BLUE, "white", ORANGE])
    axes.imshow(
        np.sign(image),
        cmap=shades,
        vmin=-1,
        vmax=1,
        extent=(0, size, size, 0),
        interpolation="nearest",
    )
    borders = np.flatnonzero(np.diff(np.sort(key))) + 1
    for border in borders if len(borders) < min(20, size - 1) else ():
        axes.axhline(border, color="black", linewidth=0.8)
        axes.axvline(border, color="black", linewidth=0.8)
    axes.set_title(title)


def _items(axes: Any, labels: Sequence[Hashable], chosen: Mask) -> None:
    width = max(1, int(np.ceil(np.sqrt(len(labels)))))
    row, column = np.divmod(np.arange(len(labels)), width)
    axes.scatter(
        column, -row, s=(270 / (width + 1)) ** 2, marker="s", color=np.where(chosen, ORANGE, GREY)
    )
    for k, label in enumerate(labels if len(labels) <= 200 else ()):
        axes.text(
            column[k], -row[k], str(label)[:8], ha="center", va="center", size=7, parse_math=False
        )
    axes.set(title="the chosen elements are orange", aspect=1, xlim=(-1, width), ylim=(-width, 1))
    axes.set_axis_off()
