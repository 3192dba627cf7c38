"""Both Hessians of the 8-16-16-2 network, from the real Hessian by automatic differentiation.

Samples go in chunks, as the tangents of 900 variables would not fit the cache otherwise.
"""

import sys
from functools import partial

import numpy as np
from common import Array, enter, forward, problem, use_jax

UNITS = [16, 16, 2]


def wirtinger(hessian: Array) -> tuple[Array, Array]:
    (uu, uv), (vu, vv) = (np.hsplit(half, 2) for half in np.vsplit(np.asarray(hessian), 2))
    return (uu + vv + 1j * (vu - uv)) / 4, (uu - vv + 1j * (vu + uv)) / 4


def run_jax(v: Array, x: Array, y: Array) -> None:
    jax = use_jax()
    jnp = jax.numpy

    def loss(v: Array, x: Array, y: Array) -> Array:
        r = forward(jax.lax.complex(*jnp.split(v, 2)), x, UNITS, jnp.tanh) - y
        return jnp.sum(r.real**2 + r.imag**2)

    @partial(jax.jit, static_argnums=3)
    def hessian(v: Array, x: Array, y: Array, chunk: int) -> Array:
        def add(total: Array, part: Array) -> tuple[Array, None]:
            return total + jax.hessian(loss)(v, *part), None

        parts = x.reshape(-1, chunk, 8), y.reshape(-1, chunk, 2)
        return jax.lax.scan(add, jnp.zeros((len(v), len(v))), parts)[0] / len(x)

    def work(chunk: int) -> tuple[Array, Array]:
        return wirtinger(hessian(v, x, y, chunk))

    for chunk in (20, 100, 2000):
        enter(f"jax.hessian, chunks of {chunk}", partial(work, chunk))


def run_torch(v: Array, x: Array, y: Array) -> None:
    import torch

    v, x, y = map(torch.from_numpy, (v, x, y))

    def loss(v: Array, x: Array, y: Array) -> Array:
        r = forward(torch.complex(*v.chunk(2)), x, UNITS, torch.tanh) - y
        return (r.real**2 + r.imag**2).sum()

    def work(chunk: int) -> tuple[Array, Array]:
        parts = zip(x.split(chunk), y.split(chunk), strict=True)
        return wirtinger(
            sum(torch.func.hessian(partial(loss, x=a, y=b))(v) for a, b in parts) / len(x)
        )

    for chunk in (50, 200):
        enter(f"torch.func.hessian, chunks of {chunk}", partial(work, chunk))


def main() -> None:
    w, x, y = problem()
    {"jax": run_jax, "torch": run_torch}[sys.argv[1]](np.concatenate([w.real, w.imag]), x, y)


if __name__ == "__main__":
    main()
