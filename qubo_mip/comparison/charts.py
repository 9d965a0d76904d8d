"""Step charts as inline SVG, which needs no plotting library and keeps its text as text."""

import html
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_WIDTH, _HEIGHT = 440, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 14, 10, 40


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    is_logarithmic: bool = False
    spell: Callable[[float], str] = "{:g}".format

    def share(self, value: float) -> float:
        if self.is_logarithmic:
            return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)
        return min(max((value - self.low) / (self.high - self.low), -1), 2)

    def ticks(self) -> list[float]:
        if self.is_logarithmic:
            powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            factors = (1, 2, 5) if self.high < 150 * self.low else (1,)
            ticks = [factor * 10.0**power for power in powers for factor in factors]
        else:
            base = 10.0 ** math.floor(math.log10((self.high - self.low) / 5))
            step = next(k * base for k in (1, 2, 5, 10) if (self.high - self.low) / (k * base) <= 6)
            ticks = [
                k * step
                for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
            ]
        return [tick for tick in ticks if self.low <= tick <= self.high]


@dataclass(frozen=True)
class Line:
    name: str
    colour: str
    points: Sequence[tuple[float, float]]
    """Each value holds until the next point."""
    is_dashed: bool = False


def step_chart(lines: Sequence[Line], across: Axis, up: Axis, description: str) -> str:
    width, height = _WIDTH - _LEFT - _RIGHT, _HEIGHT - _TOP - _BOTTOM

    def x(value: float) -> str:
        return f"{width * across.share(value):.1f}"

    def y(value: float) -> str:
        return f"{height * (1 - up.share(value)):.1f}"

    frame = [
        f'<path class="grid" d="M0 {y(t)}H{width}"/>'
        f'<text x="-6" y="{y(t)}" dy="4" text-anchor="end">{up.spell(t)}</text>'
        for t in up.ticks()
    ] + [
        f'<path class="grid" d="M{x(t)} 0V{height}"/>'
        f'<text x="{x(t)}" y="{height + 16}" text-anchor="middle">{across.spell(t)}</text>'
        for t in across.ticks()
    ]
    frame.append(
        f'<text x="{width / 2}" y="{height + 34}" text-anchor="middle">{across.title}</text>'
    )
    paths = []
    for line in (line for line in lines if line.points):
        (first, start), *later = line.points
        steps = f"M{x(first)} {y(start)}" + "".join(f"H{x(a)}V{y(b)}" for a, b in later) + "h0.1"
        paths.append(
            f'<path class="line{" dashed" * line.is_dashed}" stroke="{line.colour}" d="{steps}">'
            f"<title>{html.escape(line.name)}</title></path>"
        )
    return (
        f'<svg viewBox="{-_LEFT} {-_TOP} {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="{html.escape(description)}">'
        f'{"".join(frame)}<svg x="-2" y="-2" width="{width + 4}" height="{height + 4}" '
        f'viewBox="-2 -2 {width + 4} {height + 4}">{"".join(paths)}</svg></svg>'
    )
