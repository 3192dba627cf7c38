package lab

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// jupyterPath holds the kernel for this source. Several checkouts can share one virtual
// environment at once, as each puts its own folder first on Jupyter's path.
func (l *Lab) jupyterPath() string { return l.named("kernel", l.source) }

// KernelDir returns the folder of the kernel's specification.
func (l *Lab) KernelDir() string { return filepath.Join(l.jupyterPath(), "kernels", "gonb") }

// buildKernel builds our kernel with the user's Go, whose compiled packages it must read.
func (l *Lab) buildKernel(ctx context.Context) error {
	digest, err := l.digest("internal/kernel", "internal/snapshot", "internal/display")
	if err != nil {
		return err
	}
	l.kernel = filepath.Join(l.named("proxy", digest, l.tools), "cvnnlab-kernel")
	return l.once("Building the kernel", l.kernel, func() error {
		if _, err := output(l.goCommand(ctx, "build", "-buildvcs=false", "-o", l.kernel, "./internal/kernel/cvnnlab-kernel")); err != nil {
			return fmt.Errorf("building the kernel: %w", err)
		}
		return nil
	})
}

func (l *Lab) registerKernel(context.Context) error {
	// GoNB runs "go get" for every cell. With the module cache as the first proxy, that works offline.
	cache := url.URL{Scheme: "file", Path: filepath.Join(l.golang.GOMODCACHE, "cache", "download")}
	path := []string{l.tools, filepath.Join(l.golang.GOROOT, "bin"), "${PATH}"}
	spec, err := json.MarshalIndent(map[string]any{
		"argv":           []string{l.kernel, "--kernel", "{connection_file}", "--gonb", filepath.Join(l.tools, "gonb"), "--library", l.source},
		"display_name":   "Go (cvnnlab)",
		"language":       "go",
		"interrupt_mode": "message",
		"metadata":       map[string]string{"python": l.python()}, // for the tests and the benchmark
		"env": map[string]string{
			"PATH":      strings.Join(path, string(os.PathListSeparator)),
			"GOPROXY":   cache.String() + "," + l.golang.GOPROXY,
			"GONOSUMDB": l.pinnedModules(),
			"GOWORK":    "",
			kernelMark:  "${" + launchMark + "}",
		},
	}, "", " ")
	for _, dir := range []string{l.KernelDir(), filepath.Join(l.venv, "share", "jupyter", "kernels", "gonb")} {
		if err == nil {
			err = writeFile(filepath.Join(dir, "kernel.json"), spec)
		}
	}
	return err
}

// pinnedModules lists the modules in our go.sum, after the user's own GONOSUMDB. The set-up checks
// them against that file, and asking the checksum database again would need the network.
func (l *Lab) pinnedModules() string {
	modules := []string{l.golang.GONOSUMDB}
	for line := range strings.Lines(string(l.embedded("go.sum"))) {
		module, _, _ := strings.Cut(line, " ")
		modules = append(modules, module)
	}
	return strings.Trim(strings.Join(slices.Compact(modules), ","), ",")
}

// warmUp runs a cell that imports every package, which fills the build and module caches.
func (l *Lab) warmUp(ctx context.Context) error {
	const cell = `import "github.com/janpfeifer/gonb/cache"

_ = []any{dataio.ReadMatrix, iq.NMSE, plots.Show, cache.Reset}`
	dir := l.named("warm", cell, l.source, l.tools, l.golang.GOMODCACHE, l.golang.GOCACHE)
	return l.once("[3/3] Compiling the library for the kernel", filepath.Join(dir, "warm.html"), func() error {
		if _, err := output(l.goCommand(ctx, "mod", "download")); err != nil {
			return fmt.Errorf("downloading Go modules: %w\nCheck the network, and run this again", err)
		}
		notebook, path := fmt.Appendf(nil, `{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [
			{"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": %q}]}`, cell), filepath.Join(dir, "warm.ipynb")
		if err := writeFile(path, notebook); err != nil {
			return err
		}
		return l.execute(ctx, path, dir)
	})
}
