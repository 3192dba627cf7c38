"""Passes over the 2-16-16-1 network: a prediction, an epoch of Adam, or a Gauss-Newton product.

The argument is the library and the pass, as in "jax predict".
"""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from common import Array, activation, enter, forward, problem, sin_cos, use_jax, with_ones

UNITS, BATCH, RATE = [16, 16, 1], 250, 1e-3


def matrices(w: Array) -> tuple[Array, Array, Array]:
    return w[:48].reshape(16, 3), w[48:320].reshape(16, 17), w[320:].reshape(1, 17)


def sine_pass(xp: Any, w: Array, x: Array) -> tuple[Array, list[Array], list[Array]]:
    """Return the outputs, each layer's inputs, and the slopes of the hidden layers."""
    inputs, slopes = [with_ones(xp, x)], []
    for weights in matrices(w)[:2]:
        hidden, slope = sin_cos(xp, inputs[-1] @ weights.T)
        inputs.append(with_ones(xp, hidden))
        slopes.append(slope)
    return inputs[-1] @ matrices(w)[2].T, inputs, slopes


def pull(xp: Any, w: Array, inputs: list[Array], slopes: list[Array], r: Array) -> Array:
    """Return Jᴴr."""
    e, parts = r.conj(), []
    for layer in (2, 1, 0):
        parts.append((e.T @ inputs[layer]).ravel())
        if layer > 0:
            e = (e @ matrices(w)[layer][:, :-1]) * slopes[layer - 1]
    return xp.concatenate(parts[::-1]).conj()


def gradient(xp: Any, w: Array, x: Array, y: Array) -> Array:
    output, inputs, slopes = sine_pass(xp, w, x)
    return pull(xp, w, inputs, slopes, output - y) / len(x)


def product(xp: Any, w: Array, v: Array, x: Array) -> Array:
    _, inputs, slopes = sine_pass(xp, w, x)
    change = inputs[0] @ matrices(v)[0].T
    for layer in (1, 2):
        through = (change * slopes[layer - 1]) @ matrices(w)[layer][:, :-1].T
        change = through + inputs[layer] @ matrices(v)[layer].T
    return pull(xp, w, inputs, slopes, change)


def run_jax(task: str) -> None:
    jax = use_jax()
    jnp, cores = jax.numpy, os.cpu_count() or 1
    w, x, y = jax.device_put(problem())

    def update(state: Array, batch: Array) -> tuple[Array, None]:
        w, first, second, count = state
        g = 2 * gradient(jnp, w, *batch)
        g = jnp.stack([g.real, g.imag])
        first, second, count = 0.9 * first + 0.1 * g, 0.999 * second + 0.001 * g * g, count + 1
        move = first / (1 - 0.9**count) / (jnp.sqrt(second / (1 - 0.999**count)) + 1e-8)
        return (w - RATE * jax.lax.complex(*move), first, second, count), None

    @jax.jit
    def epoch(w: Array, x: Array, y: Array, order: Array) -> Array:
        zero = jnp.zeros((2, len(w)))
        return jax.lax.scan(update, (w, zero, zero, 0.0), (x[order], y[order]))[0][0]

    if task == "adam":
        order = partial(np.random.default_rng(0).permutation, len(x))
        enter("JAX", lambda: [epoch(w, x, y, order().reshape(-1, BATCH)).block_until_ready()])
        return

    def spread(pool: ThreadPoolExecutor, run: Callable[..., Array], shares: Array) -> list[Array]:
        parts = np.concatenate(list(pool.map(lambda share: np.asarray(run(w, share)), shares)))
        return [parts if task == "predict" else parts.sum(0) / len(x)]

    def one(w: Array, x: Array) -> Array:
        if task == "predict":
            return forward(w, x, UNITS, activation(jnp))
        return product(jnp, w, w, x)

    compiled = jax.jit(lambda w, chunks: jax.lax.map(partial(one, w), chunks))
    for workers in sorted({1, 2 if cores > 1 else 1}):
        for chunk in (250, 2000, len(x) // workers):
            with ThreadPoolExecutor(workers) as pool:
                work = partial(spread, pool, compiled, list(x.reshape(workers, -1, chunk, 2)))
                enter(f"JAX, chunks of {chunk}, {workers} workers", work)


def run_torch(task: str) -> None:
    import torch

    w, x, y = (torch.from_numpy(a) for a in problem())
    v = torch.view_as_real(w).clone()
    optimizer = torch.optim.Adam([v], RATE, fused=True)

    def epoch() -> list[Array]:
        for rows in torch.randperm(len(x)).split(BATCH):
            v.grad = torch.view_as_real(
                2 * gradient(torch, torch.view_as_complex(v), x[rows], y[rows])
            )
            optimizer.step()
        return [v]

    def products(chunk: int) -> list[Array]:
        return [sum(product(torch, w, w, part) for part in x.split(chunk)) / len(x)]

    for threads in sorted({1, os.cpu_count() or 1}):
        torch.set_num_threads(threads)
        if task == "adam":
            enter(f"PyTorch, {threads} threads", epoch)
        for chunk in (2000, len(x)) if task == "product" else ():
            enter(f"PyTorch, chunks of {chunk}, {threads} threads", partial(products, chunk))


if __name__ == "__main__":
    library, which = sys.argv[1].split()
    {"jax": run_jax, "torch": run_torch}[library](which)
