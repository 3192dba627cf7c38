"""Run cells on the kernel through Jupyter's own client: drive.py < STEPS > RESULTS, both JSON.

A step has code. It is executed, unless it holds a ‸, which marks the cursor of a request
for completion, or for help if "inspect" is set. "interrupt" lists texts, at each of which to
interrupt; "input" lists the answers to prompts; "restart" restarts the kernel first.
"""

import json
import queue
import sys
import time

from jupyter_client.manager import start_new_kernel


def query(client, step):
    code, cursor = step["code"].replace("‸", ""), step["code"].index("‸")
    if step.get("inspect"):
        data = client.inspect(code, cursor, reply=True)["content"]["data"]
        return {"text": data.get("text/plain", "")}
    reply = client.complete(code, cursor, reply=True)["content"]
    return {"text": "\n".join(code[: reply["cursor_start"]] + match for match in reply["matches"])}


def execute(manager, client, step):
    result = {"text": "", "figures": 0}
    cues, began = list(step.get("interrupt") or []), time.perf_counter()
    answers = list(step.get("input") or [])
    request = client.execute(step["code"])
    while True:
        if answers and client.stdin_channel.msg_ready():
            client.get_stdin_msg()
            client.input(answers.pop(0))
        try:
            message = client.get_iopub_msg(timeout=0.05)
        except queue.Empty:
            assert manager.is_alive() and time.perf_counter() - began < 300, step["code"]
            continue
        content = message["content"]
        if message["parent_header"].get("msg_id") != request:
            continue
        if content.get("execution_state") == "idle":
            break
        data = content.get("data", {})
        result["figures"] += "image/png" in data and message["msg_type"] != "update_display_data"
        result["text"] += content.get("text", "") + "\n".join(content.get("traceback", []))
        if data:
            result["text"] += data.get("text/plain", data.get("text/html", "")) + "\n"
        if cues and cues[0] in result["text"]:
            cues.pop(0)
            manager.interrupt_kernel()
    result["failed"] = client.get_shell_msg(timeout=10)["content"]["status"] != "ok"
    return result


def main():
    manager, client = start_new_kernel(kernel_name="gonb")
    results = []
    try:
        for step in json.load(sys.stdin):
            if step.get("restart"):
                manager.restart_kernel()
                client.wait_for_ready(60)
            results.append(
                query(client, step) if "‸" in step["code"] else execute(manager, client, step)
            )
    finally:
        manager.shutdown_kernel()
    json.dump(results, sys.stdout)


main()
