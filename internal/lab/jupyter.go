package lab

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// Each launch has a random name in launchMark. Its kernels, and all that they start, get it in
// kernelMark; the user's browser does not.
const (
	launchMark = "CVNNLAB_LAUNCH"
	kernelMark = "CVNNLAB_KERNEL"
)

// jupyter returns a command of the private Python, clear of the user's own Jupyter settings, and
// a function that ends whatever its kernels left behind.
func (l *Lab) jupyter(ctx context.Context, args ...string) (cmd *exec.Cmd, sweep func()) {
	launch, private := rand.Text(), filepath.Join(l.home, "jupyter")
	_ = os.MkdirAll(private, 0o700) // Jupyter reports it if this failed
	cmd = newCommand(ctx, l.python(), append([]string{"-I"}, args...)...)
	cmd.Env = append(cmd.Env, launchMark+"="+launch,
		"JUPYTER_PATH="+l.jupyterPath(),
		"JUPYTER_CONFIG_DIR="+filepath.Join(private, "config"),
		"JUPYTER_DATA_DIR="+filepath.Join(private, "data"),
		"JUPYTER_RUNTIME_DIR="+filepath.Join(private, "runtime"),
		"IPYTHONDIR="+private,
	)
	return cmd, func() { killMarked(kernelMark + "=" + launch) }
}

// Server says where JupyterLab listens and what it shows.
type Server struct {
	// Dir is the workspace. The default is the checkout's notebooks, or cvnnlab-notebooks in the home folder.
	Dir       string
	IP        string
	Port      int // the first to try
	NoBrowser bool
}

const firstNotebook = "01-start-here.ipynb"

// defaults wraps long lines, indents as gofmt does, renders the manual, and drops the prompt for news.
const defaults = `{
 "@jupyterlab/notebook-extension:tracker": {"codeCellConfig": {"lineNumbers": false, "lineWrap": true, "indentUnit": "Tab"}},
 "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}},
 "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": false}
}`

// quietly runs a module as "python -m" does, without asyncio's traceback for each tab that closes.
const quietly = `import logging, runpy, sys
logging.getLogger("asyncio").setLevel(logging.CRITICAL)
runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)`

// Serve runs JupyterLab, with its token on, until it quits or ctx ends.
func (l *Lab) Serve(ctx context.Context, s Server) error {
	dir, err := l.workspace(s.Dir)
	if err != nil {
		return fmt.Errorf("laying out the notebooks: %w; -dir names another folder", err)
	}
	if err := writeFile(filepath.Join(l.venv, "share", "jupyter", "lab", "settings", "overrides.json"), []byte(defaults)); err != nil {
		return err
	}
	cmd, sweep := l.jupyter(ctx, "-c", quietly, "jupyterlab", "--log-level=ERROR", "--LabApp.log_level=ERROR",
		"--ip="+s.IP, "--port="+strconv.Itoa(s.Port), "--ServerApp.root_dir="+dir,
		"--LabApp.open_browser="+strconv.FormatBool(!s.NoBrowser),
		"--ServerApp.allow_root="+strconv.FormatBool(os.Geteuid() == 0),
		"--LabApp.default_url=/lab/tree/"+firstNotebook, "--MappingKernelManager.default_kernel_name=gonb",
		"--KernelManager.shutdown_wait_time=2", "--KernelSpecManager.allowed_kernelspecs=gonb",
		// None of these is of use without the network.
		"--LabApp.news_url=None", "--LabApp.extension_manager=readonly",
		"--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
	)
	defer sweep()
	cmd.Stdout, cmd.Stderr = l.log, l.log
	l.say("Starting JupyterLab on %s. Ctrl-C stops it.\n", dir)
	if err := cmd.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("JupyterLab stopped: %w; if its set-up is damaged, delete %s", err, l.home)
	}
	return nil
}
