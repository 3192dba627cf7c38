"""Check each N.onnx in a folder, and run it on N.x.npy to write N.y.npy."""

import sys
from pathlib import Path

import numpy as np
import onnx
import onnxruntime

for path in Path(sys.argv[1]).glob("*.onnx"):
    onnx.checker.check_model(path, full_check=True)
    x = np.load(path.with_suffix(".x.npy"))
    session = onnxruntime.InferenceSession(path, providers=["CPUExecutionProvider"])
    (y,) = session.run(["y"], {"x": np.stack([x.real, x.imag], axis=-1)})
    np.save(path.with_suffix(".y.npy"), y.view(complex)[..., 0])
