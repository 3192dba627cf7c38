"""OpenBLAS zherk, with no copy of its input, on one thread and on all."""

import numpy as np
from common import enter
from scipy.linalg.blas import zherk
from threadpoolctl import threadpool_info, threadpool_limits


def main() -> None:
    a = np.load("a.npy").T  # Fortran order, so the result is the transpose of the sum
    library, c = threadpool_info()[-1], zherk(1.0, a)
    for threads in sorted({1, library["num_threads"]}):
        with threadpool_limits(threads):
            name = f"zherk, {library.get('architecture')} kernel, {threads} threads"
            enter(name, lambda: [zherk(1.0, a, c=c, overwrite_c=True).T])


if __name__ == "__main__":
    main()
