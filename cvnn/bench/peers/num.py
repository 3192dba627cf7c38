"""NumPy's complex product or least squares, on one thread and on all."""

import sys

import numpy as np
from common import Array, enter
from threadpoolctl import threadpool_info, threadpool_limits


def main() -> None:
    a, b, function = np.load("a.npy"), np.load("b.npy"), sys.argv[1]

    def work() -> list[Array]:
        return [a @ b if function == "matmul" else np.linalg.lstsq(a, b)[0]]

    library = threadpool_info()[-1]
    for threads in sorted({1, library["num_threads"]}):
        with threadpool_limits(threads):
            enter(
                f"NumPy {function}, {library.get('architecture')} kernel, {threads} threads", work
            )


if __name__ == "__main__":
    main()
