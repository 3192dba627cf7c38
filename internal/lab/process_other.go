//go:build !unix

package lab

import (
	"errors"
	"os/exec"
)

func isolate(cmd *exec.Cmd) {
	cmd.Err = errors.New("GoNB needs Linux or macOS; on Windows, run cvnnlab within WSL")
}

func killMarked(string) {}
