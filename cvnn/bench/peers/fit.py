"""Time to a test NMSE on the 32-8-1 network: PyTorch Adam and L-BFGS, and SciPy least_squares.

Every setting runs on the starts that are timed, since one start is a poor guide to the others. The
time spent measuring the test NMSE is not counted.
"""

import contextlib
import itertools
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import torch
from common import QUICK, Array, cubic, forward, problem, report, wanted
from scipy.optimize import least_squares
from scipy.sparse.linalg import LinearOperator

Watch = Callable[[Array], None]
Method = Callable[[Array, Array, Array, Watch], None]
LIMIT = 60.0  # seconds for a run


class Finished(Exception):
    """The goal or the time limit was reached."""


def torch_loss(v: Array, x: Array, y: Array) -> Array:
    residual = forward(torch.view_as_complex(v), x, [8, 1], cubic) - y
    return torch.view_as_real(residual).square().sum() / len(x)


def leaf(w: Array) -> Array:
    return torch.view_as_real(torch.tensor(w)).clone().requires_grad_()


def adam(rate: float, batch: int, decay: float, w: Array, x: Array, y: Array, watch: Watch) -> None:
    v, x, y = leaf(w), torch.from_numpy(x), torch.from_numpy(y)
    optimizer = torch.optim.Adam([v], rate, fused=True)
    schedule = torch.optim.lr_scheduler.ExponentialLR(optimizer, decay)
    torch.manual_seed(0)
    while True:
        for rows in torch.randperm(len(x)).split(batch):
            optimizer.zero_grad()
            torch_loss(v, x[rows], y[rows]).backward()
            optimizer.step()
        schedule.step()
        watch(torch.view_as_complex(v.detach()).numpy())


def lbfgs(memory: int, w: Array, x: Array, y: Array, watch: Watch) -> None:
    v, x, y = leaf(w), torch.from_numpy(x), torch.from_numpy(y)
    optimizer = torch.optim.LBFGS(
        [v],
        history_size=memory,
        line_search_fn="strong_wolfe",
        tolerance_grad=0,
        tolerance_change=0,
    )

    def closure() -> Array:
        optimizer.zero_grad()
        loss = 1e4 * torch_loss(v, x, y)  # its test for positive curvature is absolute
        loss.backward()
        return loss

    while True:
        optimizer.step(closure)
        watch(torch.view_as_complex(v.detach()).numpy())


def scipy_fit(inner: int, w: Array, x: Array, y: Array, watch: Watch) -> None:
    """Use a matrix-free Jacobian with that many LSMR steps, or a dense one if inner is 0."""
    x1 = np.hstack([x, np.ones((len(x), 1))])

    def residuals(v: Array) -> Array:
        return (forward(v.view(complex), x, [8, 1], cubic) - y).ravel().view(float)

    def jacobian(v: Array) -> Array:
        w = v.view(complex)
        watch(w)
        s = x1 @ w[:264].reshape(8, 33).T
        lower, top = (1 - s * s) * w[264:272], np.hstack([cubic(s), x1[:, -1:]])
        if not inner:
            j = np.hstack([(lower[:, :, None] * x1[:, None, :]).reshape(len(x), -1), top]).conj()
            return np.stack([j.view(float), (1j * j).view(float)], axis=1).reshape(2 * len(x), -1)

        def times(u: Array) -> Array:
            u = np.ascontiguousarray(u).ravel().view(complex)
            through = np.einsum("tj,tj->t", lower, x1 @ u[:264].reshape(8, 33).T)
            return (through + top @ u[264:]).view(float)

        def transposed(r: Array) -> Array:
            r = np.ascontiguousarray(r).ravel().view(complex).conj()
            return np.append((lower * r[:, None]).T @ x1, r @ top).conj().view(float)

        return LinearOperator((2 * len(x), len(v)), times, transposed, dtype=float)

    options = {"maxiter": inner} if inner else {}
    least_squares(
        residuals, w.copy().view(float), jacobian, ftol=None, gtol=None, tr_options=options
    )


def race(goal: float) -> Callable[[Method, Array, float], float]:
    """Return a function that gives a method's seconds from a start, cut off past a limit."""
    _, x, y = problem()
    x_test, y_test = np.load("x_test.npy"), np.load("y_test.npy")
    x_mean, x_scale, y_mean, y_scale = x.mean(0), x.std(0), y.mean(), y.std()
    x, x_test, y = (x - x_mean) / x_scale, (x_test - x_mean) / x_scale, (y - y_mean) / y_scale
    allowed = 10 ** (goal / 10) * np.sum(abs(y_test) ** 2)

    def run(method: Method, start: Array, limit: float) -> float:
        spent, resumed = 0.0, time.perf_counter()

        def watch(w: Array) -> None:
            nonlocal spent, resumed
            spent += time.perf_counter() - resumed
            # On PyTorch's threads: OpenBLAS's would spin on, and slow the next epoch.
            output = forward(torch.tensor(w), torch.from_numpy(x_test), [8, 1], cubic).numpy()
            if np.sum(abs(output * y_scale + y_mean - y_test) ** 2) <= allowed or spent > limit:
                raise Finished
            resumed = time.perf_counter()

        with contextlib.suppress(Finished):
            method(start, x, y, watch)
            return max(spent, limit)  # it gave up short of the goal
        return spent

    return run


def main() -> None:
    run, starts = race(float(sys.argv[1])), np.load("starts.npy")
    methods: dict[str, Method] = {}
    decays, rates, batches = (0.9, 0.8, 0.95), (0.03, 0.1, 0.01), (512, 1024, 256)
    for decay, rate, batch in itertools.product(decays, rates, batches):
        name = f"PyTorch Adam, rate {rate}, batch {batch}, decay {decay}"
        methods[name] = partial(adam, rate, batch, decay)
    for memory in (20, 100):
        methods[f"PyTorch L-BFGS, memory {memory}"] = partial(lbfgs, memory)
    for inner in (30, 100, 0):
        name = f"{inner} LSMR steps" if inner else "dense"
        methods[f"SciPy least_squares, {name}"] = partial(scipy_fit, inner)
    run(next(iter(methods.values())), starts[-1], 0)  # a warm-up
    lowest = LIMIT
    for name in filter(wanted, list(methods)[: 2 if QUICK else None]):
        times: list[float] = []
        for start in starts:
            times.append(run(methods[name], start, lowest))
            if 2 * sum(t >= lowest for t in times) > len(starts):
                break  # its median cannot be the lowest
        seconds = statistics.median(times)
        report(name + ("" if seconds < lowest else " (cut off)"), seconds)
        lowest = min(lowest, seconds)


if __name__ == "__main__":
    main()
