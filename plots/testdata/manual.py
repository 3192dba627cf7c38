"""The start of the script in which manual_test.go runs the manual's lines."""

import json

import numpy as np
import pandas as pd  # noqa: F401
from scipy import signal  # noqa: F401


def record(key, result):
    z = np.ravel(result).astype(complex)
    print(json.dumps({"Key": key, "Re": z.real.tolist(), "Im": z.imag.tolist()}))
