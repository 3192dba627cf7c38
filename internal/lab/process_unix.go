//go:build unix

package lab

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// isolate gives cmd a process group of its own. Ctrl-C then reaches only us, and we stop it
// with a signal that JupyterLab does not ask to confirm.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error {
		if slices.Contains(cmd.Args, "jupyterlab") { // a browser that it opened is in its group
			return cmd.Process.Signal(syscall.SIGTERM)
		}
		return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM)
	}
}

// killMarked kills every process with mark in its environment. Kernels and GoNB have groups of
// their own, so no signal to one group would reach them all.
func killMarked(mark string) {
	for range 20 {
		pids := marked(mark)
		if len(pids) == 0 {
			return
		}
		for _, pid := range pids {
			_ = syscall.Kill(pid, syscall.SIGKILL) // it may have just ended
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func marked(mark string) (pids []int) {
	add := func(number string) {
		if pid, err := strconv.Atoi(number); err == nil && pid > 1 {
			pids = append(pids, pid)
		}
	}
	if runtime.GOOS == "linux" {
		paths, _ := filepath.Glob("/proc/[0-9]*/environ")
		for _, path := range paths {
			if environment, _ := os.ReadFile(path); bytes.Contains(environment, []byte(mark)) {
				add(filepath.Base(filepath.Dir(path)))
			}
		}
		return pids
	}
	listing, _ := exec.Command("ps", "-xEww", "-o", "pid=,command=").Output()
	for line := range strings.Lines(string(listing)) {
		if strings.Contains(line, mark) {
			add(strings.Fields(line)[0])
		}
	}
	return pids
}
