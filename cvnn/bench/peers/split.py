"""One Levenberg-Marquardt iteration of the split-tanh 32-8-1 network, over 546 real weights.

It forms JᵀJ and the gradient, solves for one damping, and evaluates the loss there. A sample has
two rows of the Jacobian. Read as complex numbers, a row holds s·conj(x) for each unit and input.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from common import Array, enter, forward, problem, use_jax, with_ones
from threadpoolctl import threadpool_limits

DAMPING = 1e-3


def layers(xp: Any, w: Array, x: Array, y: Array) -> tuple[Array, Array, Array]:
    """Return the top layer's inputs, the residuals, and s for their real and imaginary parts."""
    net = x @ w[:264].reshape(8, 33).T
    u, v = xp.tanh(net.real), xp.tanh(net.imag)
    top = xp.hstack([u + 1j * v, x[:, -1:]])
    back = xp.array([1, 1j])[:, None, None] * w[264:272].conj()
    return top, top @ w[264:] - y[:, 0], (1 - u * u) * back.real + 1j * (1 - v * v) * back.imag


def loss(xp: Any, w: Array, x: Array, y: Array) -> Array:
    residual = forward(w, x[:, :32], [8, 1], lambda z: xp.tanh(z.real) + 1j * xp.tanh(z.imag)) - y
    return xp.vdot(residual, residual).real


def numpy_sums(w: Array, x: Array, y: Array, chunk: int) -> tuple[Array, Array]:
    """Build the Jacobian in place, a chunk at a time. NumPy turns JᵀJ into dsyrk."""
    gram, gradient, room = np.zeros((546, 546)), np.zeros(546), np.empty((chunk, 273), complex)
    for first in range(0, len(x), chunk):
        part = x[first : first + chunk]
        top, residual, s = layers(np, w, part, y[first : first + chunk])
        rows, conjugate = room[: len(part)], part.conj()[:, None, :]
        for k, (turn, r) in enumerate(((1, residual.real), (1j, residual.imag))):
            np.multiply(s[k][:, :, None], conjugate, out=rows[:, :264].reshape(-1, 8, 33))
            rows[:, 264:] = turn * top.conj()
            gram += rows.view(float).T @ rows.view(float)
            gradient += np.ascontiguousarray(r) @ rows.view(float)
    return gram, gradient


def numpy_step(w: Array, x: Array, y: Array, chunk: int, workers: int) -> tuple[Array, ...]:
    xs, ys = np.array_split(x, workers), np.array_split(y, workers)
    with ThreadPoolExecutor(workers) as pool:
        sums = list(pool.map(partial(numpy_sums, w, chunk=chunk), xs, ys))
        gram, gradient = (np.sum(parts, axis=0) / len(x) for parts in zip(*sums, strict=True))
        trial = w - np.linalg.solve(gram + DAMPING * np.eye(546), gradient).view(complex)
        return 2 * gram, sum(pool.map(partial(loss, np, trial), xs, ys))


def run_numpy(w: Array, x: Array, y: Array) -> None:
    cores = os.cpu_count() or 1
    for workers in sorted({1, cores}):
        for chunk in (256, 1024, 4096):
            with threadpool_limits(cores // workers):
                work = partial(numpy_step, w, x, y, chunk, workers)
                enter(f"NumPy, chunks of {chunk}, {workers} workers", work)


def run_jax(*arrays: Array) -> None:
    jax = use_jax()
    jnp = jax.numpy

    def add(w: Array, total: Array, part: Array) -> tuple[Array, None]:
        top, residual, s = layers(jnp, w, *part)
        lower = (s[..., None] * part[0].conj()[:, None, :]).reshape(-1, 264)
        rows = jnp.hstack([lower, jnp.vstack([top.conj(), 1j * top.conj()])])
        j = jnp.stack([rows.real, rows.imag], -1).reshape(-1, 546)
        r = jnp.concatenate([residual.real, residual.imag])
        return (total[0] + j.T @ j, total[1] + r @ j), None

    @partial(jax.jit, static_argnums=3)
    def step(w: Array, x: Array, y: Array, chunk: int) -> tuple[Array, ...]:
        zero = jnp.zeros((546, 546)), jnp.zeros(546)
        parts = x.reshape(-1, chunk, 33), y.reshape(-1, chunk, 1)
        gram, gradient = (v / len(x) for v in jax.lax.scan(partial(add, w), zero, parts)[0])
        factor = jax.scipy.linalg.cho_factor(gram + DAMPING * jnp.eye(546))
        delta = jax.scipy.linalg.cho_solve(factor, gradient)
        return 2 * gram, loss(jnp, w - delta[::2] - 1j * delta[1::2], x, y)

    placed = jax.device_put(arrays)
    for chunk in (500, 1000, 5900):
        work = partial(lambda chunk: jax.block_until_ready(step(*placed, chunk)), chunk)
        enter(f"JAX, chunks of {chunk}", work)


if __name__ == "__main__":
    weights, inputs, targets = problem()
    {"numpy": run_numpy, "jax": run_jax}[sys.argv[1]](weights, with_ones(np, inputs), targets)
