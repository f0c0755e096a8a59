"""Draws Dolan and Moré's performance profile as SVG, from the files that `solve.py --results` writes."""

import argparse
import math
from pathlib import Path

from solve import Row, load
from solvers import PROVEN

SOLVERS = {
    "secateur": ("Secateur", "#0072b2"),
    "highs": ("HiGHS", "#d55e00"),
    "scip": ("SCIP", "#009e73"),
    "cbc": ("Cbc", "#cc79a7"),
}
LEFT, TOP, WIDTH, HEIGHT = 60, 20, 560, 280
# The axis ends at this power of two.
DOUBLINGS = 7


def factors(rows: list[Row], name: str, shift: float) -> list[float]:
    """For each model that the solver has solved, its shifted time over the fastest solver's."""
    times = [{key: result.seconds + shift for key, result in row.items() if result.status in PROVEN} for row in rows]
    return sorted(own[name] / min(own.values()) for own in times if name in own)


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def draw(rows: list[Row], shift: float) -> str:
    def x(factor: float) -> float:
        return LEFT + WIDTH * math.log2(factor) / DOUBLINGS

    def y(share: float) -> float:
        return TOP + HEIGHT * (1 - share)

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for factor in (2**k for k in range(DOUBLINGS + 1)):
        parts += [f'<path d="M{x(factor)} {TOP}v{HEIGHT}" stroke="#ddd"/>', text(x(factor), y(0) + 18, str(factor))]
    for share in (0, 0.25, 0.5, 0.75, 1):
        parts += [
            f'<path d="M{LEFT} {y(share)}h{WIDTH}" stroke="#ddd"/>',
            text(LEFT - 8, y(share) + 4, f"{share:.0%}", "end"),
        ]
    for k, (name, (label, colour)) in enumerate(SOLVERS.items()):
        shown = [factor for factor in factors(rows, name, shift) if factor <= 2**DOUBLINGS]
        steps = "".join(f"H{x(factor):.0f}V{y(count / len(rows)):.0f}" for count, factor in enumerate(shown, 1))
        parts.append(f'<path d="M{LEFT} {y(0)}{steps}H{LEFT + WIDTH}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(text(LEFT + WIDTH - 12, y(0.24) + 18 * k, label, "end", colour))
    caption = f"Share of {len(rows)} models solved within this factor of the fastest solver's time"
    parts.append(text(LEFT + WIDTH / 2, y(0) + 42, caption))
    size = f'width="{LEFT + WIDTH + 24}" height="{TOP + HEIGHT + 56}"'
    return "\n".join(
        [f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">', *parts, "</svg>"]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="+")
    parser.add_argument("--shift", type=float, default=0.05, help="seconds to add, so that start-up does not decide")
    options = parser.parse_args()
    print(draw([row for path in options.results for row in load(path).values()], options.shift))


if __name__ == "__main__":
    main()
