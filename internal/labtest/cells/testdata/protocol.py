"""Jupyter's own tests of a kernel, and ours of what the specification asks beyond them."""

import queue
import stat
import tempfile
import time
import unittest
from pathlib import Path

import jupyter_kernel_test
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

    def test_completion(self):
        # GoNB waits 8 s for gopls, whose first load takes longer on a busy machine.
        for _ in range(10):
            reply = self.kc.complete("strings.HasPre", reply=True, timeout=120)
            if reply["content"]["matches"]:
                break
        super().test_completion()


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
