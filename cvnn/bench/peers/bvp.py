"""PyTorch's Adam on the square and the ring, at the settings of PIHNN's examples.

Derivatives by z go forward with the values, which is quicker than nested autograd.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import torch
from common import Array, report

POINTS, BETA = 200, 0.5
KAPPA = 2  # for λ = μ = 1


class Network:
    """One exp network for each potential, scaled so that each layer's sums have variance BETA."""

    def __init__(self, potentials: int, widths: list[int], z: Array) -> None:
        self.layers: list[tuple[Array, Array]] = []
        x = z.expand(potentials, 1, -1)
        for fan, units in pairwise(widths):
            size = math.sqrt(BETA / (2 * fan * x.abs().square().mean()))
            w = size * torch.randn(potentials, units, fan, dtype=torch.complex128)
            bias = torch.zeros(potentials, units, 1, dtype=torch.complex128)
            x = (w @ x).exp()
            self.layers.append((w.requires_grad_(), bias.requires_grad_()))

    def __call__(self, z: Array, second: bool) -> list[Array]:
        """Return the potentials, their derivatives and, if asked, their second derivatives."""
        w, bias = self.layers[0]
        value, slope, bend = w * z + bias, w, None
        for w, bias in self.layers[1:]:
            x = value.exp()
            if second:
                bend = w @ (x * (slope * slope if bend is None else slope * slope + bend))
            value, slope = torch.baddbmm(bias, w, x), w @ (x * slope)
        return [part[:, 0] for part in (value, slope, bend) if part is not None]


Measure = Callable[[Network], Array]


def square() -> tuple[Array, Measure, Measure]:
    """Return the boundary points, the loss and the error."""
    normal = torch.tensor([1j, -1, -1j, 1], dtype=torch.complex128).repeat_interleave(POINTS // 4)
    z = normal * (0.5 + 1j * (torch.rand(POINTS) - 0.5))
    top = normal == 1j
    data = torch.where(top, z * z + z.exp(), normal * (2 * z + z.exp())).real

    def loss(net: Network) -> Array:
        value, slope = net(z, False)
        return (torch.where(top, value[0], normal * slope[0]).real - data).square().mean()

    def error(net: Network) -> Array:
        line = torch.linspace(-0.5, 0.5, 41)
        grid = (line + 1j * line[:, None]).ravel()
        return (net(grid, False)[0][0] - grid * grid - grid.exp()).real.abs().max()

    return z, loss, error


def elastic(net: Network, z: Array) -> tuple[Array, Array, Array]:
    """Return half the sum of the normal stresses, the deviator and the displacement."""
    value, slope, bend = net(z, True)
    moved = (KAPPA * value[0] - z * slope[0].conj() - value[1].conj()) / 2
    return 2 * slope[0].real, z.conj() * bend[0] + slope[1], moved


def ring() -> tuple[Array, Measure, Measure]:
    cut, inner = 42, 23  # points, in proportion to length
    outer = POINTS - 2 * cut - inner
    turn = (0.5j * math.pi * torch.rand(outer + inner)).exp()
    ray = torch.tensor([1, 1j]).repeat_interleave(cut)
    z = torch.cat([2 * turn[:outer], turn[outer:] / 2, ray * (0.5 + 1.5 * torch.rand(2 * cut))])
    normal = torch.cat([turn[:outer], -turn[outer:], 1j * ray])
    tension = (torch.arange(POINTS) < outer).double()
    on_arc = torch.arange(POINTS) < outer + inner

    def loss(net: Network) -> Array:
        mean, deviator, moved = elastic(net, z)
        traction = mean - deviator * normal * normal  # normal part, less i times the shear
        across = torch.where(on_arc, traction.real - tension, (moved * normal.conj()).real)
        return (across.square() + traction.imag.square()).mean()

    def error(net: Network) -> Array:
        angles = torch.linspace(0, math.pi / 2, 30)
        grid = (torch.linspace(0.5, 2, 30) * (1j * angles[:, None]).exp()).ravel()
        mean, deviator, _ = elastic(net, grid)
        wanted = (16 - 4 / (grid * grid)).real / 15
        return (mean - deviator.real - wanted).norm() / wanted.norm()

    return z, loss, error


def run(problem: str, seed: int) -> tuple[float, float]:
    """Return the error and the seconds."""
    torch.manual_seed(seed)
    if problem == "square":
        z, loss, error = square()
        net, epochs, rate = Network(1, [1, 10, 10, 1], z), 800, 0.03
    else:
        z, loss, error = ring()
        net, epochs, rate = Network(2, [1, 10, 10, 10, 1], z), 2000, 0.01
    adam = torch.optim.Adam([p for layer in net.layers for p in layer], rate, foreach=True)
    schedule = torch.optim.lr_scheduler.MultiStepLR(adam, [1500], 0.5)
    began = time.perf_counter()
    for _ in range(epochs):
        adam.zero_grad()
        loss(net).backward()
        adam.step()
        schedule.step()
    seconds = time.perf_counter() - began
    return error(net).item(), seconds


if __name__ == "__main__":
    torch.set_default_dtype(torch.float64)
    torch.set_num_threads(1)  # the arrays are too small for more to help
    errors, times = zip(*(run(sys.argv[1], seed) for seed in range(5)), strict=True)
    np.save("error.npy", [statistics.median(errors)])
    report("PyTorch Adam", statistics.median(times), "error.npy")
