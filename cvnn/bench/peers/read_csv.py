"""pandas' C parser, with its default conversion, which is fast and does not round exactly."""

import sys

import pandas as pd
from common import Array, enter


def main() -> None:
    def work() -> list[Array]:
        frame = pd.read_csv(sys.argv[1], dtype=float, na_filter=False)
        return [frame["I"].to_numpy() + 1j * frame["Q"].to_numpy()]

    enter("pandas read_csv", work)


if __name__ == "__main__":
    main()
