"""OpenBLAS dgemm on one thread, adding a·bᵀ to c in place, in each layout of the operands."""

from functools import partial

import numpy as np
from common import Array, enter
from scipy.linalg.blas import dgemm
from threadpoolctl import threadpool_info, threadpool_limits

REPEATS = 20  # as in product.go; they spread the cost of the timer


def add(a: Array, b: Array, c: Array, by_rows: bool, transposed: bool) -> list[Array]:
    """The first call overwrites c, so that every timing ends with the same sums."""
    for k in range(REPEATS):
        dgemm(1.0, a, b, min(k, 1), c, by_rows, not by_rows, overwrite_c=True)
    return [c.T if transposed else c]


def main() -> None:
    a, b = np.load("a.npy").real.copy(), np.load("b.npy").real.copy()
    kernel = threadpool_info()[-1].get("architecture")
    for transposed, (x, y) in enumerate([(a, b), (b, a)]):
        c = np.zeros((len(x), len(y)), order="F")
        for by_rows in (False, True):
            left, right = (v.T if by_rows else np.asfortranarray(v) for v in (x, y))
            name = f"dgemm {'TN' if by_rows else 'NT'} {len(x)} × {len(y)}, {kernel} kernel"
            with threadpool_limits(1):
                enter(name, partial(add, left, right, c, by_rows, bool(transposed)))


if __name__ == "__main__":
    main()
