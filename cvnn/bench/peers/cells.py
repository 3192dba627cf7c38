"""Time cells on our kernel and on GoNB alone, in turn: cells.py KERNEL_FOLDER.

Prints the median seconds of each kind of cell as JSON. Each run differs from the last, so that
Go's cache never spares a link.
"""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

ROUNDS = 15
TRAIN = """net, err := cvnn.NewMLP(2).Dense(4, cvnn.Sigmoid()).Dense(1, cvnn.Sigmoid()).Build()
res, err := net.Train(cvnn.XOR()).Run(context.Background())"""
BARE = '%%\nplots.Show(plots.New("x", "y").Line("", nil, []float64{1, 2, ROUND}))'
IMPORTED = 'import "example.com/cvnnlab/plots"\n' + BARE
SIGNAL = """signal := make([]complex128, ROUND+10_000_000)
for i := range signal { signal[i] = complex(float64(i), 1) }"""


def start(spec: dict[str, Any], log: Any) -> tuple[Any, Any]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "go").mkdir()
        Path(folder, "go", "kernel.json").write_text(json.dumps(spec))
        specs = KernelSpecManager(kernel_dirs=[folder])
        manager = KernelManager(kernel_name="go", kernel_spec_manager=specs)
        manager.start_kernel(stderr=log)
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(60)
    return manager, client


def run(client: Any, code: str) -> float:
    began = time.perf_counter()
    reply = client.execute_interactive(code, output_hook=lambda _: None)["content"]
    if reply["status"] != "ok":
        sys.exit(f"{code}\n{reply['evalue']}")
    return time.perf_counter() - began


def first_tab(spec: dict[str, Any], log: Any) -> float:
    """Time the first completion in a new kernel, asked for as soon as that is ready."""
    manager, client = start(spec, log)
    try:
        began = time.perf_counter()
        reply = client.complete("cvnn.NewMLP(2).De", reply=True, timeout=60)["content"]
        seconds = time.perf_counter() - began
    finally:
        manager.shutdown_kernel()
    if "Dense" not in reply["matches"]:
        sys.exit(f"the first Tab gave {reply['matches']}")
    return seconds


def medians(cells: dict[str, tuple[Any, str]]) -> dict[str, float]:
    seconds: dict[str, list[float]] = {name: [] for name in cells}
    for k in range(ROUNDS + 1):
        for name, (client, code) in cells.items():
            seconds[name].append(run(client, code.replace("ROUND", str(k))))
    return {name: statistics.median(values[1:]) for name, values in seconds.items()}


def main() -> None:
    spec = json.loads(Path(sys.argv[1], "kernel.json").read_text())
    option = dict(zip(spec["argv"][1::2], spec["argv"][2::2], strict=True))
    alone = [option["--gonb"], "--kernel", "{connection_file}", "--go_work", option["--library"]]
    with tempfile.TemporaryFile() as log:
        tab = statistics.median(first_tab(spec, log) for _ in range(5))
        kernels = [
            start(s, log) for s in (spec, spec, spec | {"argv": alone}, spec | {"argv": alone})
        ]
        ours, laden, gonb, imported = (client for _, client in kernels)
        try:
            for client in (ours, laden):
                run(client, TRAIN)
            cells = {
                "plot": (ours, 'plots.Loss(res).Title("ROUND")'),
                "gonb": (gonb, BARE),
                "gonb with import": (imported, IMPORTED),
                "number": (ours, "x := ROUND\nx"),
                "make signal": (laden, SIGNAL),
                "read signal": (laden, "signal[ROUND]"),
                "number beside signal": (laden, "x := ROUND\nx"),
            }
            print(json.dumps(medians(cells) | {"first tab": tab}))
        finally:
            for manager, _ in kernels:
                manager.shutdown_kernel()


main()
