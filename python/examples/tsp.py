"""The shortest tour through random cities, with the subtour constraints added lazily."""

import itertools
import math
import random

import secateur as sc


def components(cities: int, edges: list[tuple[int, int]]) -> list[set[int]]:
    parts = [{city} for city in range(cities)]
    for edge in edges:
        joined = [part for part in parts if part.intersection(edge)]
        parts = [part for part in parts if part not in joined] + [set().union(*joined)]
    return parts


def solve(places: list[tuple[float, float]]) -> sc.Outcome:
    model, cities = sc.Model(), range(len(places))
    used = {(a, b): model.binary(f"edge_{a}_{b}") for a, b in itertools.combinations(cities, 2)}
    model.minimize(sc.sum(math.dist(places[a], places[b]) * x for (a, b), x in used.items()))
    for city in cities:
        model.add_row(sc.sum(x for edge, x in used.items() if city in edge) == 2)

    def subtours(point: sc.Solution) -> list[sc.Constraint]:
        parts = components(len(places), [edge for edge, value in zip(used, point.values, strict=True) if value > 1e-6])
        inside = [
            sc.sum(used[edge] for edge in itertools.combinations(sorted(part), 2)) <= len(part) - 1 for part in parts
        ]
        return inside if len(parts) > 1 else []

    def reject(context: sc.LazyContext) -> None:
        for constraint in subtours(context.candidate):
            context.add(constraint)

    def separate(context: sc.SeparatorContext) -> None:
        for constraint in subtours(context.lp_solution):
            context.add_cut(constraint)

    return sc.Solver(model, gap=0).lazy_constraints(reject).separator(separate).solve()


if __name__ == "__main__":
    draw = random.Random(0)
    print(solve([(draw.random(), draw.random()) for _ in range(50)]))
