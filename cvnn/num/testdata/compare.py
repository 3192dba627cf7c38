"""Evaluate each case's expression on its arrays, and print how far num's result is from it."""

import base64
import json
import sys

import numpy as np
from scipy import optimize, signal


def array(packed):
    values = np.frombuffer(base64.b64decode(packed["Data"] or ""), complex)
    if not values.imag.any():
        values = values.real
    return values.reshape(packed["Shape"])


def paired(theirs, ours):
    """Return their eigenvalues in the order that best matches ours."""
    return theirs[optimize.linear_sum_assignment(abs(ours[:, None] - theirs))[1]]


def distance(case):
    a, b, ours = array(case["A"]), array(case["B"]), array(case["Ours"])
    names = {"np": np, "signal": signal, "paired": paired, "a": a, "b": b, "ours": ours}
    theirs = np.ravel(eval(case["Expression"], names))
    finite = np.isfinite(theirs)
    if theirs.shape != ours.shape or (np.isfinite(ours) != finite).any():
        return 1
    size = abs(theirs[finite]).max(initial=1e-305)
    return abs(ours[finite] - theirs[finite]).max(initial=0) / size


np.seterr(all="ignore")
json.dump([distance(case) for case in json.load(sys.stdin)], sys.stdout)
