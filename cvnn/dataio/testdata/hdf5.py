"""Write seeded HDF5 files with h5py into a folder, with what h5py reads from each dataset.

Prints JSON: for each dataset its file, its name, a .npy file of its values as a matrix, and whether
it uses something that the manual says is refused.
"""

import json
import sys
from pathlib import Path

import h5py
import numpy as np

folder, rounds = Path(sys.argv[1]), int(sys.argv[2])
rng = np.random.default_rng(21)
RECORD = [("t", "<u4"), ("z", "<c16"), ("gain", ">f4")]
TYPES = ["<c16", ">c16", "<c8", "<f8", ">f4", "<i2", ">i4", "<u4", "<u8", "i1", "?", RECORD]
STORAGE = [
    {},
    {},
    {"chunks": True},
    {"chunks": True, "compression": "gzip"},
    {"chunks": True, "compression": "gzip", "shuffle": True, "fletcher32": True},
    {"chunks": True, "compression": "lzf"},
]
CLASSES = {"f8": "double", "f4": "single", "i2": "int16", "u4": "uint32"}
cases = []


def pick(choices):
    return choices[rng.integers(len(choices))]


def generated(dtype, shape):
    a = np.zeros(shape, dtype)
    for part in [a[name] for name in a.dtype.names] if a.dtype.names else [a]:
        if part.dtype.kind in "iu":
            limits = np.iinfo(part.dtype)
            part[...] = rng.integers(limits.min, limits.max, shape, part.dtype.newbyteorder("="))
        elif part.dtype.kind == "c":
            part[...] = rng.normal(size=shape) + 1j * rng.normal(size=shape)
        else:
            part[...] = rng.normal(size=shape).clip(-0.5 if part.dtype.kind == "f" else 0)
    return a


def storage(shape):
    chosen = dict(pick(STORAGE)) if shape else {}
    if chosen:
        chosen["chunks"] = tuple(int(rng.integers(1, min(n, 9) + 1)) for n in shape)
    return chosen


def expect(path, name, a, refused):
    if a.dtype.names:
        a = np.stack([a[field].astype(complex) for field in a.dtype.names], axis=-1)
    values = folder / f"{len(cases)}.npy"
    np.save(values, np.atleast_1d(a).astype(complex).reshape(len(np.atleast_1d(a)), -1))
    cases.append({"Path": str(path), "Name": name, "Values": str(values), "Refused": refused})


def plain(path, count):
    latest = pick([False, False, True])
    settings = {"userblock_size": pick([0, 0, 1024]), "track_order": pick([False, False, True])}
    with h5py.File(path, "w", libver="latest" if latest else "earliest", **settings) as f:
        f["note"] = "a remark"
        for k in range(count):
            name = pick(["", "run/", "run/deep/"]) + f"x{k}"
            shape = pick([(), (700,), (1, 5), (13, 4), (6, 3, 5)] if count < 9 else [(3,)])
            a, stored = generated(pick(TYPES), shape), storage(shape)
            if a.dtype.kind == "f" and shape == (700,):  # half of it is never written
                f.create_dataset(name, shape, a.dtype, fillvalue=2.5, **stored)[:350] = a[:350]
            else:
                f.create_dataset(name, data=a, **stored).attrs["unit"] = "V"
            refused = latest and bool(stored) or stored.get("compression") == "lzf"
            expect(path, name, np.asarray(f[name][()]), refused)


def matlab(path):
    with h5py.File(path, "w", userblock_size=512, libver="earliest") as f:
        f.create_group("s").attrs["MATLAB_class"] = np.bytes_("struct")
        for name in ("x", "s/y"):
            kind, shape = pick(list(CLASSES)), pick([(40, 1), (1, 7), (9, 4), (5, 3, 2)])
            a = generated(pick([kind, [("real", kind), ("imag", kind)]]), shape)
            stored = storage(a.T.shape)
            dataset = f.create_dataset(name, data=a.T, **stored)
            dataset.attrs["MATLAB_class"] = np.bytes_(CLASSES[kind])
            a = a["real"] + 1j * a["imag"] if a.dtype.names else a
            expect(path, name.replace("/", "."), a, stored.get("compression") == "lzf")
    with path.open("r+b") as f:
        f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


for n in range(rounds):
    plain(folder / f"{n}.h5", 4)
    matlab(folder / f"{n}.mat")
for n in range(4):
    plain(folder / f"many{n}.h5", pick([30, 60]))
with h5py.File(folder / "wide.h5", "w") as wide:
    for n in range(600):
        wide[f"x{n}"] = [n]
    expect(folder / "wide.h5", "x599", np.array([599]), True)
with h5py.File(folder / "circle.h5", "w", libver="latest") as circle:
    group = circle.create_group("g")
    group["self"] = group
    circle["x"] = [1]
    expect(folder / "circle.h5", "x", np.array([1]), True)
with h5py.File(folder / "hollow.h5", "w") as hollow:
    hollow.create_dataset("x", (11000, 11000), "c16", chunks=(10, 10))
    expect(folder / "hollow.h5", "x", np.array([0]), True)
print(json.dumps(cases))
