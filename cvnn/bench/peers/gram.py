"""OpenBLAS zherk, with no copy of its input, on one thread and on all."""

import numpy as np
from common import report, timed
from scipy.linalg.blas import zherk
from threadpoolctl import threadpool_info, threadpool_limits


def main() -> None:
    a = np.load("a.npy").T  # Fortran order, so this gives the transpose of the sum
    library = threadpool_info()[-1]
    upper = zherk(1.0, a)
    for threads in sorted({1, library["num_threads"]}):
        with threadpool_limits(threads):
            seconds = timed(lambda: zherk(1.0, a, c=upper, overwrite_c=True))
        name = f"zherk, {library.get('architecture')} kernel, {threads} threads"
        report(name, seconds, (np.triu(upper) + np.triu(upper, 1).conj().T).T)


if __name__ == "__main__":
    main()
