"""One Levenberg-Marquardt iteration of the 1-30-30-1 sine network, solved over its 200 samples.

It forms JJᴴ, from J or layer by layer from the Gram matrices of its factors, solves for one
damping, and evaluates the loss there.
"""

import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from common import Array, enter, forward, problem, sin_cos, use_jax, with_ones
from scipy.linalg import cho_factor, cho_solve
from threadpoolctl import threadpool_limits

DAMPING = 1e-3
Solve = Callable[[Array, Array], Array]


def step(xp: Any, solve: Solve, factored: bool, w: Array, x: Array, y: Array) -> Array:
    first, second, top = w[:60].reshape(30, 2), w[60:990].reshape(30, 31), w[990:]
    x0 = with_ones(xp, x)
    h1, slope1 = sin_cos(xp, x0 @ first.T)
    x1 = with_ones(xp, h1)
    h2, slope2 = sin_cos(xp, x1 @ second.T)
    x2, s2 = with_ones(xp, h2), slope2 * top[:30]
    factors = ((s2 @ second[:, :30]) * slope1, x0), (s2, x1)
    if factored:
        kernel = x2 @ x2.conj().T
        for s, inputs in factors:
            kernel += (s @ s.conj().T) * (inputs @ inputs.conj().T)
    else:
        rows = [(s[:, :, None] * inputs[:, None, :]).reshape(len(x), -1) for s, inputs in factors]
        jacobian = xp.hstack([*rows, x2])
        kernel = jacobian @ jacobian.conj().T
    u = solve(kernel + len(x) * DAMPING * xp.eye(len(x)), y[:, 0] - x2 @ top).conj()
    parts = [((s.T * u) @ inputs).ravel() for s, inputs in factors]
    delta = xp.concatenate([*parts, u @ x2]).conj()
    residual = forward(w + delta, x, [30, 30, 1], xp.sin) - y
    return delta, xp.vdot(residual, residual).real


def cholesky(a: Array, b: Array) -> Array:
    factor = cho_factor(a.T, overwrite_a=True, check_finite=False)  # in Fortran's order
    return cho_solve(factor, b.conj(), check_finite=False).conj()


def run_numpy() -> None:
    solvers: dict[str, Solve] = {"LU": np.linalg.solve, "Cholesky": cholesky}
    for threads in sorted({1, os.cpu_count() or 1}):
        for factored, form in enumerate(("explicit", "factored")):
            for name, solve in solvers.items():
                work = partial(step, np, solve, bool(factored), *problem())
                with threadpool_limits(threads):
                    enter(f"NumPy, {form}, {name}, {threads} threads", work)


def run_jax() -> None:
    jax = use_jax()
    solve = partial(jax.scipy.linalg.solve, assume_a="pos")
    compiled, arrays = jax.jit(partial(step, jax.numpy, solve, True)), jax.device_put(problem())
    for threads in sorted({1, os.cpu_count() or 1}):
        with threadpool_limits(threads):
            name = f"JAX, factored, {threads} LAPACK threads"
            enter(name, lambda: jax.block_until_ready(compiled(*arrays)))


if __name__ == "__main__":
    {"numpy": run_numpy, "jax": run_jax}[sys.argv[1]]()
