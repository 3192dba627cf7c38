"""What the peers share. They read .npy files in the working directory and print JSON lines."""

import json
import os
import statistics
import time
import uuid
from collections.abc import Callable
from typing import Any

import numpy as np

# A NumPy, JAX or PyTorch array: the network below runs on all three.
Array = Any
QUICK = "QUICK" in os.environ


def timed(work: Callable[[], object]) -> float:
    """Return the median seconds, after a warm-up, over at least three runs and a second."""
    work()
    seconds: list[float] = []
    start = time.perf_counter()
    while len(seconds) < 3 or time.perf_counter() - start < 1:
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds)


def report(name: str, seconds: float, result: str = "") -> None:
    print(json.dumps({"Name": name, "Seconds": seconds, "Result": result}), flush=True)


def wanted(name: str) -> bool:
    """Once the fastest setting is known, the caller asks for that one alone."""
    return os.environ.get("PEER", name) == name


def enter(name: str, work: Callable[[], Any]) -> None:
    """Time a setting, and save the arrays that it returns for the caller to check."""
    if wanted(name):
        seconds, path = timed(work), f"{uuid.uuid4().hex}.npy"
        np.save(path, np.concatenate([np.asarray(r).ravel() for r in work()]))
        report(name, seconds, path)


def problem() -> tuple[Array, Array, Array]:
    return np.load("w.npy").ravel(), np.load("x.npy"), np.load("y.npy")


def forward(w: Array, x: Array, units: list[int], g: Callable[[Array], Array]) -> Array:
    """Apply a network with biases, the hidden activation g and a linear output."""
    first = 0
    for layer, count in enumerate(units):
        end = first + count * (x.shape[1] + 1)
        block = w[first:end].reshape(count, -1)
        x, first = x @ block[:, :-1].T + block[:, -1], end
        if layer + 1 < len(units):
            x = g(x)
    return x


def cubic(z: Array) -> Array:
    return z * (1 - z * z * (1 / 3))


def activation(xp: Any) -> Callable[[Array], Array]:
    """Return the one that the caller names, for NumPy, jax.numpy or PyTorch."""
    functions = {"cubic": cubic, "sin": xp.sin, "tanh": xp.tanh}
    return functions.get(os.environ["ACTIVATION"], lambda z: 1 / (1 + xp.exp(-z)))


def sin_cos(xp: Any, z: Array) -> tuple[Array, Array]:
    """Share three real functions, which is several times as fast as the complex ones."""
    sin, cos, e = xp.sin(z.real), xp.cos(z.real), xp.exp(z.imag)
    cosh, sinh = 0.5 * e + 0.5 / e, 0.5 * e - 0.5 / e
    return sin * cosh + 1j * (cos * sinh), cos * cosh - 1j * (sin * sinh)


def with_slope(xp: Any, z: Array) -> tuple[Array, Array]:
    """Return the cubic or the sine, as the caller names it, and its derivative."""
    return (cubic(z), 1 - z * z) if os.environ["ACTIVATION"] == "cubic" else sin_cos(xp, z)


def with_ones(xp: Any, x: Array) -> Array:
    return xp.hstack([x, xp.ones((len(x), 1))])


def use_jax() -> Any:
    import jax

    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_platforms", "cpu")
    return jax
