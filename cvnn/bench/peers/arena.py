"""Serves OpenDPD's Arena: its signals, its frozen amplifier and its metrics.

It writes the signals, prints the condition, and then answers each line of its input, which
names what to do with u.npy.
"""

import json
import sys
from typing import Any

import numpy as np
import torch
from common import Array
from opendpd.core.arena_engine import Condition, limit_array, pa_output
from opendpd.core.arena_metrics import quality_db


def save(name: str, iq: Array) -> None:
    np.save(f"{name}.npy", iq[:, 0].astype(np.float64) + 1j * iq[:, 1])


def answer(content: dict[str, Any]) -> None:
    print(json.dumps(content), flush=True)


def main() -> None:
    torch.set_num_threads(1)
    arena = Condition("apa-200mhz-b", "cpu")
    for split in ("train", "val", "test"):
        save(split, arena.data[f"x_{split}"])
    signal, window = arena.signal, arena.manifest["stimuli"]["splits"]["test"]
    band = {
        "Rate": signal.sample_rate_hz,
        "Width": signal.bandwidth_hz,
        "Carriers": signal.n_sub_ch,
        "Window": signal.nperseg,
    }
    first, end = window["metric_start"], window["metric_stop"]
    answer({"Gain": arena.gain, "Peak": arena.peak, "Band": band, "First": first, "End": end})
    for line in sys.stdin:
        u = np.load("u.npy").ravel()
        y = pa_output(arena.teacher, limit_array(np.stack((u.real, u.imag), axis=-1), arena.peak))
        save("y", y)
        if line.strip() == "score":
            scores = arena.metrics(y, "test")
            answer({"quality": quality_db(scores, arena.baseline_metrics()["pa"]), **scores})
        else:
            answer({})


if __name__ == "__main__":
    main()
