"""One Levenberg-Marquardt iteration of the 32-8-1 network, with an explicit Jacobian.

It forms JᴴJ and the gradient, solves for one damping, and evaluates the loss there.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from common import QUICK, Array, activation, enter, forward, problem, use_jax, with_ones, with_slope
from threadpoolctl import threadpool_limits

DAMPING = 1e-3


def numpy_sums(w: Array, x: Array, y: Array, chunk: int) -> tuple[Array, Array]:
    """Build the Jacobian in place, a chunk at a time so that it stays in cache.

    NumPy turns AᵀA of the real view into dsyrk, which has the operations of zherk. SciPy's zherk
    would bring a second OpenBLAS, whose idle threads compete with NumPy's.
    """
    hidden, top = w[:264].reshape(8, 33), w[264:]
    gram, gradient = np.zeros((546, 546)), np.zeros(273, complex)
    room = np.ones((chunk, 273), complex)
    for first in range(0, len(x), chunk):
        part = x[first : first + chunk]
        jacobian, s = room[: len(part)], part @ hidden.T
        jacobian[:, 264:272], slope = with_slope(np, s)
        blocks = jacobian[:, :264].reshape(-1, 8, 33)
        np.multiply((slope * top[:8])[:, :, None], part[:, None, :], out=blocks)
        residual = jacobian[:, 264:] @ top - y[first : first + chunk, 0]
        gram += jacobian.view(float).T @ jacobian.view(float)
        gradient += (residual.conj() @ jacobian).conj()
    return gram, gradient


def numpy_loss(w: Array, x: Array, y: Array) -> float:
    residual = forward(w, x[:, :32], [8, 1], activation(np)) - y
    return float(np.vdot(residual, residual).real)


def numpy_step(w: Array, x: Array, y: Array, chunk: int, workers: int) -> tuple[Array, ...]:
    with ThreadPoolExecutor(workers) as pool:
        shares = np.array_split(x, workers), np.array_split(y, workers)
        sums = list(pool.map(partial(numpy_sums, w, chunk=chunk), *shares))
        real, gradient = (np.sum(parts, axis=0) / len(x) for parts in zip(*sums, strict=True))
        gram = real[::2, ::2] + real[1::2, 1::2] + 1j * (real[::2, 1::2] - real[1::2, ::2])
        trial = w - np.linalg.solve(gram + DAMPING * np.eye(273), gradient)
        return gram, gradient, sum(pool.map(partial(numpy_loss, trial), *shares))


def run_numpy() -> None:
    w, x, y = problem()
    x, cores = with_ones(np, x), os.cpu_count() or 1
    for workers in sorted({1, cores}):  # the cores go to OpenBLAS or to threads of our own
        for chunk in (1024,) if QUICK else (1024, 4096, len(x)):
            work = partial(numpy_step, w, x, y, chunk, workers)
            with threadpool_limits(cores // workers):
                enter(f"NumPy, chunks of {chunk}, {workers} workers", work)


def run_jax() -> None:
    jax = use_jax()
    jnp = jax.numpy

    def sums(w: Array, split: bool, total: Array, part: Array) -> tuple[Array, None]:
        x, y = part
        hidden, slope = with_slope(jnp, x @ w[:264].reshape(8, 33).T)
        top = jnp.hstack([hidden, x[:, -1:]])
        lower = (slope * w[264:272])[:, :, None] * x[:, None, :]
        jacobian = jnp.hstack([lower.reshape(len(x), -1), top])
        if split:  # XLA's real products can be faster than its complex ones
            re, im = jacobian.real, jacobian.imag
            both, cross = re + im, re.T @ im
            gram = (both.T @ both - cross - cross.T) + 1j * (cross - cross.T)
        else:
            gram = jacobian.conj().T @ jacobian
        gradient = ((top @ w[264:] - y[:, 0]).conj() @ jacobian).conj()
        return (total[0] + gram, total[1] + gradient), None

    @partial(jax.jit, static_argnums=(3, 4))
    def step(w: Array, x: Array, y: Array, chunk: int, split: bool) -> tuple[Array, ...]:
        zero = jnp.zeros((273, 273), complex), jnp.zeros(273, complex)
        parts = x.reshape(-1, chunk, 33), y.reshape(-1, chunk, 1)
        gram, gradient = (v / len(x) for v in jax.lax.scan(partial(sums, w, split), zero, parts)[0])
        factor = jax.scipy.linalg.cho_factor(gram + DAMPING * jnp.eye(273))
        trial = w - jax.scipy.linalg.cho_solve(factor, gradient)
        residual = forward(trial, x[:, :32], [8, 1], activation(jnp)) - y
        return gram, gradient, jnp.vdot(residual, residual).real

    def work(*arguments: object) -> Array:
        return jax.block_until_ready(step(*arguments))

    w, x, y = problem()
    arrays = jax.device_put((w, with_ones(np, x), y))
    for split in (False, True):
        for chunk in (1000, len(x)):
            name = f"JAX, chunks of {chunk}, {'real' if split else 'complex'} products"
            enter(name, partial(work, *arrays, chunk, split))


if __name__ == "__main__":
    {"numpy": run_numpy, "jax": run_jax}[sys.argv[1]]()
