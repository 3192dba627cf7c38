"""The paper's six XOR configurations in jitted JAX, with the same sweeps, solves and exits.

Each configuration takes the faster of one compiled loop for each trial, spread over the cores,
and one loop over all trials at once.
"""

import os
import sys
import timeit
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from common import QUICK, Array, report, timed, use_jax

jax = use_jax()
jnp = jax.numpy
jax.config.update("jax_cpu_enable_async_dispatch", False)
X = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], complex)
D = np.array([0, 1, 1, 0], complex)
TOLERANCE = 1e-3
Activation = Callable[[Array], tuple[Array, Array, Array]]


def sigmoid(z: Array) -> tuple[Array, Array, Array]:
    left = z.real < 0
    e = jnp.exp(jnp.where(left, z, -z))
    near = 1 / (1 + e)
    g, rest = jnp.where(left, e * near, near), jnp.where(left, near, e * near)
    return g, g * rest, g * rest * (rest - g)


def cubic(z: Array) -> tuple[Array, Array, Array]:
    return 0.5 + z * (0.25 - z * z * (1 / 48)), 0.25 - z * z * (1 / 16), z * (-1 / 8)


def dot(a: Array, b: Array) -> Array:
    """Multiply so that XLA can fuse it, which beats a library call at this size."""
    return (a[:, :, None] * b[None]).sum(1) if b.ndim == 2 else (a * b).sum(1)


def minimum_norm(matrix: Array, right: Array) -> Array:
    values, vectors = jnp.linalg.eigh(matrix, symmetrize_input=False)
    size = jnp.abs(values)
    inverse = jnp.where(size > 1e-13 * size.max(), 1 / values, 0)
    solution = dot(vectors, inverse * dot(vectors.conj().T, right))
    return jnp.where(size.max() > 0, solution, jnp.nan)


def step(method: str, jacobian: Array, residual: Array, hwbarw: Array) -> Array:
    adjoint = jacobian.conj().T / 4
    gradient = dot(adjoint, residual)
    if method == "descent":
        return -gradient
    hww = dot(adjoint, jacobian)
    if method == "pseudo":
        delta = minimum_norm(hww, -gradient)
    else:
        plus, minus = hww + hwbarw, hww - hwbarw
        real = jnp.block([[plus.real, -minus.imag], [plus.imag, minus.real]])
        right = -jnp.concatenate([gradient.real, gradient.imag])
        delta = jax.lax.complex(*jnp.split(minimum_norm(real, right), 2))
    curvature = (delta.conj() * (dot(hww, delta) + dot(hwbarw, delta.conj()))).real.sum()
    mu = -0.5 * (gradient.conj() * delta).real.sum() / curvature
    return jnp.where((delta == 0).all(), 0, mu * delta)


def sweep(g: Activation, method: str, w: Array) -> tuple[Array, Array]:
    """Return the loss at w and the next weights."""
    hidden, h1, h2 = g(dot(X, w[:8].reshape(4, 2).T))
    y, y1, y2 = g(dot(hidden, w[8:]))
    residual = y - D
    theta = residual * y2.conj() / 4
    hwbarw = dot(hidden.conj().T * theta, hidden.conj())
    top = w[8:] + step(method, y1[:, None] * hidden, residual, hwbarw)

    reach = ((h1 * top)[:, :, None] * X[:, None, :]).reshape(4, 8)
    own = (h2 * top).conj() * (residual * y1.conj() / 4)[:, None]
    blocks = (own[:, :, None, None] * X[:, None, :, None] * X[:, None, None, :]).sum(0)
    diagonal = (blocks[:, :, None, :] * jnp.eye(4)[:, None, :, None]).reshape(8, 8)
    hwbarw = dot(reach.conj().T * theta, reach.conj()) + diagonal
    lower = w[:8] + step(method, y1[:, None] * reach, residual, hwbarw)
    return (residual.real**2 + residual.imag**2).mean(), jnp.concatenate([lower, top])


def trial(g: Activation, method: str, start: Array) -> Array:
    limit = 50000 if method == "descent" else 5000

    def going(state: Array) -> Array:
        count, loss, _, moved = state
        return (count <= limit) & (loss > TOLERANCE) & moved

    def advance(state: Array) -> Array:
        loss, w = sweep(g, method, state[2])
        return state[0] + 1, loss, w, (w != state[2]).any() & jnp.isfinite(w).all()

    return jax.lax.while_loop(going, advance, (0, jnp.inf, start, True))[1] <= TOLERANCE


def once(work: Callable[[], int]) -> float:
    work()  # compiles it
    return timeit.timeit(work, number=1)


def main() -> None:
    starts, cores = np.load("starts.npy"), os.cpu_count() or 1
    total, successes = 0.0, []
    with ThreadPoolExecutor(cores) as pool:

        def spread(run: Callable[[Array], Array], parts: Array) -> int:
            return sum(pool.map(lambda part: int(np.sum(np.asarray(run(part)))), parts))

        for g in (sigmoid, cubic):
            for method in ("descent", "newton", "pseudo"):
                one = partial(trial, g, method)
                singly = partial(spread, jax.jit(one), starts)
                together = partial(spread, jax.jit(jax.vmap(one)), np.array_split(starts, cores))
                total += once(singly) if QUICK else timed(min(singly, together, key=once))
                successes.append(singly())
    print(f"  JAX's successes: {successes}", file=sys.stderr)
    report("jitted JAX", total)


if __name__ == "__main__":
    main()
