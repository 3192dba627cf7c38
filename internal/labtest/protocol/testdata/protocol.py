"""Jupyter's own tests of a kernel, and ours of what the specification asks beyond them."""

import os
import queue
import signal
import stat
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import jupyter_kernel_test
import zmq
from jupyter_client.manager import start_new_kernel


class Standard(jupyter_kernel_test.KernelTests):
    kernel_name = "gonb"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "test")'
    code_generate_error = 'panic("boom")'
    code_inspect_sample = "fmt.Println"
    code_execute_result = (
        {"code": "1 + 2", "result": "3"},
        {"code": "x := 2i\nx * x", "result": "(-4+0i)"},
    )
    code_display_data = (
        {"code": 'gonbui.DisplayHtml("<b>b</b>")\ngonbui.Sync()', "mime": "text/html"},
    )
    completion_samples = ({"text": "strings.HasPre", "matches": {"HasPrefix"}},)
    complete_code_samples = ("x := 1", "func f() {}\nf()", "%%\nfmt.Println()", "%who")
    incomplete_code_samples = ("for {", "x := 1 +", "s := `a", "net.")
    invalid_code_samples = ("x := := 1", ")")


class Beyond(unittest.TestCase):
    def setUp(self):
        self.manager, self.client = start_new_kernel(kernel_name="gonb")
        self.addCleanup(self.manager.shutdown_kernel)
        self.addCleanup(self.client.stop_channels)

    def run_cell(self, code):
        return self.client.execute(code, reply=True, timeout=120)["content"]["status"]

    def test_a_wrong_signature_is_ignored(self):
        session, key = self.client.session, self.client.session.key
        session.key = b"wrong"
        self.client.execute("forged := 1")
        session.key = key
        with self.assertRaises(queue.Empty):
            self.client.get_shell_msg(timeout=2)
        self.assertEqual(self.run_cell("forged"), "error")

    def test_a_failure_aborts_the_waiting_cells(self):
        for code in ('panic("stop")', "x := 1"):
            self.client.execute(code)
        statuses = [self.client.get_shell_msg(timeout=120)["content"]["status"] for _ in range(2)]
        self.assertEqual(statuses, ["error", "aborted"])
        self.assertEqual(self.run_cell("x := 1"), "ok")

    def test_a_batch_that_arrives_slowly_is_aborted_whole(self):
        session, socket = self.client.session, self.client.shell_channel.socket
        content = {"silent": False, "stop_on_error": True}
        batch = [session.msg("execute_request", content | {"code": c}) for c in (")", "1", "2")]
        for request in batch:
            session.send(socket, request)
            time.sleep(0.5)
        statuses = [self.client.get_shell_msg(timeout=120)["content"]["status"] for _ in batch]
        self.assertEqual(statuses, ["error", "aborted", "aborted"])

    def test_input_that_cannot_be_given_fails_the_cell(self):
        for code in (
            "%%\nvar name string\nfmt.Scanln(&name)",
            "%with_inputs\n!read name",
            "var name string\nfmt.Scanln(&name)",
        ):
            reply = self.client.execute(code, allow_stdin=False, reply=True, timeout=120)
            self.assertIn("waits for input", reply["content"]["evalue"])

    def test_user_expressions_are_evaluated_and_change_nothing(self):
        asked = {"twice": "2 * x", "bump": "func() int { x++; return x }()", "typo": "y"}
        for code in ("var x = 21", "x := 21"):
            reply = self.client.execute(code, user_expressions=asked, reply=True, timeout=120)
            got = reply["content"]["user_expressions"]
            self.assertEqual(
                [got[k]["data"]["text/plain"] for k in ("twice", "bump")], ["42", "22"]
            )
            self.assertIn("undefined: y", got["typo"]["evalue"])
        self.assertEqual(self.run_cell('plots.Check("kept", x == 21)'), "ok")

    def test_a_client_that_stops_reading_holds_up_no_other(self):
        stalled = zmq.Context.instance().socket(zmq.SUB)
        self.addCleanup(stalled.close, 0)
        stalled.rcvhwm, stalled.rcvbuf = 1, 1024
        stalled.subscribe(b"")
        stalled.connect(f"tcp://{self.manager.ip}:{self.manager.iopub_port}")
        sizes = []
        self.client.execute_interactive(
            'fmt.Print(strings.Repeat("x", 2e7))',
            output_hook=lambda m: sizes.append(len(m["content"].get("text", ""))),
            timeout=120,
        )
        self.assertEqual(sum(sizes), 2e7)

    def test_nothing_outlives_a_killed_kernel(self):
        self.client.execute("fmt.Println(os.Getpid(), os.Getppid())\ntime.Sleep(time.Hour)")
        while (message := self.client.get_iopub_msg(timeout=120))["msg_type"] != "stream":
            pass
        os.kill(self.manager.provisioner.pid, signal.SIGKILL)
        for pid in message["content"]["text"].split():
            for _ in range(100):
                state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True).stdout
                if not state.strip() or state.startswith(b"Z"):
                    break
                time.sleep(0.1)
            else:
                self.fail(f"process {pid} lives on")

    def test_storage_is_private_and_is_freed(self):
        def stored():
            files = Path(tempfile.gettempdir()).glob("cvnnlab-kernel-*/values/*")
            return [path for path in files if path.stat().st_size > 1e6]

        for drop in (
            lambda: self.run_cell("%reset"),
            lambda: self.run_cell("%rm big"),
            lambda: self.run_cell("big := 0"),
            self.manager.restart_kernel,
            lambda: self.manager.restart_kernel(now=True),  # kills it
        ):
            self.assertEqual(self.run_cell("big := make([]byte, 2e6)"), "ok")
            (path,) = stored()
            self.assertEqual(
                [stat.S_IMODE(p.stat().st_mode) for p in (path, path.parent)], [0o600, 0o700]
            )
            drop()
            time.sleep(1)
            self.client.wait_for_ready(60)
            self.assertEqual(stored(), [])


unittest.main()
