package lab

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// newCommand returns a command that is asked to stop when ctx ends, and killed if it lingers.
func newCommand(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		// These would let other packages into the virtual environment, or turn the token off.
		return strings.HasPrefix(v, "PYTHONPATH=") || strings.HasPrefix(v, "PYTHONHOME=") ||
			v == "JUPYTER_TOKEN=" || strings.HasPrefix(v, "JUPYTER_TOKEN_FILE=") || strings.HasPrefix(v, "JUPYTER_CONFIG_PATH=")
	})
	cmd.WaitDelay = 8 * time.Second
	isolate(cmd)
	return cmd
}

// output runs cmd and returns what it printed. An error carries the end of its complaints.
func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if text := strings.TrimSpace(stderr.String()); err != nil && text != "" {
		err = fmt.Errorf("%w\n%s", err, text[max(len(text)-3000, 0):])
	}
	return strings.TrimSpace(string(stdout)), err
}
