"""Five textbook problems by scikit-fem's quadratic elements, on the cheapest mesh that will do."""

import itertools
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import skfem
from common import Array, report, timed
from skfem.models import elasticity, poisson


def graded(n: int, power: float) -> Array:
    """Return n + 1 points from 0 to 1, which crowd towards 0."""
    return np.linspace(0, 1, n + 1) ** power


def graded_twice(n: int, power: float) -> Array:
    """Return an odd number of points that crowd towards both ends."""
    half = graded((n + 1) // 2, power) / 2
    return np.concatenate([half, 1 - half[-2::-1]])


def on(axis: int, value: float) -> Callable[[Array], Array]:
    return lambda x: np.abs(x[axis] - value) < 1e-12


def vertex(mesh: Array, x: float, y: float) -> int:
    return int(np.argmin(np.hypot(mesh.p[0] - x, mesh.p[1] - y)))


def torsion(n: int, power: float) -> float:
    """Return a square's torsion constant, from Prandtl's stress function."""
    x = graded_twice(n, power)
    basis = skfem.Basis(skfem.MeshQuad.init_tensor(x, x), skfem.ElementQuad2(), intorder=4)
    load = 2 * poisson.unit_load.assemble(basis)
    stiffness = poisson.laplace.assemble(basis)
    return float(load @ skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs())))


def resistor(n: int, power: float) -> float:
    x = np.concatenate([1 - graded(n, power)[:0:-1], 1 + graded(n, power)])
    square = skfem.MeshQuad.init_tensor(x, x)
    mesh = square.remove_elements(square.elements_satisfying(lambda p: (p[0] > 1) & (p[1] > 1)))
    basis = skfem.Basis(mesh, skfem.ElementQuad2(), intorder=4)
    stiffness, u = poisson.laplace.assemble(basis), basis.zeros()
    low, high = basis.get_dofs(on(0, 2)).all(), basis.get_dofs(on(1, 2)).all()
    u[high] = 1
    u = skfem.solve(*skfem.condense(stiffness, x=u, D=np.concatenate([low, high])))
    return float(1 / (u @ stiffness @ u))


def heat(n: int, power: float) -> float:
    y = np.concatenate([0.2 * graded(n, power), np.linspace(0.2, 1, n + 1)[1:]])
    mesh = skfem.MeshQuad.init_tensor(0.6 * (1 - graded(n, power)[::-1]), y)
    basis = skfem.Basis(mesh, skfem.ElementQuad2(), intorder=4)
    cooled = basis.boundary(lambda p: on(0, 0.6)(p) | on(1, 1)(p))
    matrix = 52 * poisson.laplace.assemble(basis) + 750 * poisson.mass.assemble(cooled)
    u, held = basis.zeros(), basis.get_dofs(on(1, 0)).all()
    u[held] = 100
    return float(skfem.solve(*skfem.condense(matrix, x=u, D=held))[vertex(mesh, 0.6, 0.2)])


def deflection(mesh: Array, young: float, poisson_ratio: float, tip: tuple[float, float]) -> float:
    """Clamp x = 0 in plane stress, and shear the far end by 1."""
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()), intorder=4)
    lame = young * poisson_ratio / (1 - poisson_ratio**2), young / (2 + 2 * poisson_ratio)
    stiffness = elasticity.linear_elasticity(*lame).assemble(basis)
    # Simpson's weights are the consistent load. A FacetBasis fails on the thinnest graded elements.
    load, edges = basis.zeros(), mesh.facets_satisfying(on(0, tip[0]), boundaries_only=True)
    ends = mesh.facets[:, edges]
    lengths = np.abs(mesh.p[1, ends[1]] - mesh.p[1, ends[0]])
    np.add.at(load, basis.nodal_dofs[1, ends.ravel()], np.tile(lengths / 6, 2))
    load[basis.facet_dofs[1, edges]] = 2 * lengths / 3
    u = skfem.solve(*skfem.condense(stiffness, load, D=basis.get_dofs(on(0, 0))))
    return float(u[basis.nodal_dofs[1, vertex(mesh, *tip)]])


def cook(n: int, power: float) -> float:
    square = skfem.MeshQuad.init_tensor(graded_twice(n, power), graded_twice(n, power))
    s, t = square.p
    mesh = skfem.MeshQuad(np.array([48 * s, 44 * s + t * (44 - 28 * s)]), square.t)
    return deflection(mesh, 1, 1 / 3, (48, 52)) / 16


def cantilever(n: int, power: float) -> float:
    mesh = skfem.MeshQuad.init_tensor(100 * graded(2 * n, power + 1), 10 * graded_twice(n, power))
    return deflection(mesh, 210e3, 0.3, (100, 5))


def cheapest(solve: Callable[[int, float], float], known: float, goal: float) -> tuple[int, float]:
    """Return the coarsest mesh that meets the goal. The next must too, to rule out luck."""
    sizes = [2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96]
    for n, finer in itertools.pairwise(sizes):
        for power in 1, 1.5, 2, 3, 4:
            if all(abs(solve(m, power) / known - 1) <= goal for m in (n, finer)):
                return n, power
    raise SystemExit(f"no mesh meets {goal}")


if __name__ == "__main__":
    name, known, goal = sys.argv[1].split()
    solve = {f.__name__: f for f in (torsion, resistor, heat, cook, cantilever)}[name]
    n, power = cheapest(solve, float(known), float(goal))
    report(f"scikit-fem, n = {n}, grading {power}", timed(partial(solve, n, power)))
