package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func (l *Lab) python() string { return filepath.Join(l.venv, "bin", "python") }

func (l *Lab) installPython(ctx context.Context) error {
	requirements := l.embedded("requirements.txt")
	l.venv = l.named("python", requirements)
	return l.once("[1/3] Installing JupyterLab", l.python(), func() error {
		python, err := findPython(ctx)
		if err != nil {
			return err
		}
		// A half-finished pip cannot be trusted; its downloads stay in its cache.
		if _, err := output(newCommand(ctx, python, "-m", "venv", "--clear", l.venv)); err != nil {
			return fmt.Errorf("making a virtual environment: %w", err)
		}
		list := filepath.Join(l.venv, "requirements.txt")
		if err := os.WriteFile(list, requirements, 0o600); err != nil {
			return err
		}
		pip := newCommand(ctx, l.python(), "-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check", "-r", list)
		pip.Env = append(pip.Env, "PIP_USER=0")
		if _, err := output(pip); err != nil {
			return fmt.Errorf("installing JupyterLab: %w\nThe first start needs PyPI. Check the network, and run this again", err)
		}
		return nil
	})
}

// findPython returns the first Python that is new enough and can make virtual environments.
func findPython(ctx context.Context) (string, error) {
	const probe = `import sys, importlib.util as u
print("old" if sys.version_info < (3, 10) else "ok" if u.find_spec("ensurepip") else "bare")`
	candidates := []string{"python3", "python", "python3.14", "python3.13", "python3.12", "python3.11", "python3.10"}
	if chosen := os.Getenv("CVNNLAB_PYTHON"); chosen != "" {
		candidates = []string{chosen}
	}
	var problem error
	for _, name := range candidates {
		switch verdict, _ := output(newCommand(ctx, name, "-c", probe)); {
		case strings.HasSuffix(verdict, "ok"):
			return name, nil
		case verdict == "bare":
			problem = fmt.Errorf("%s cannot make virtual environments; on Debian or Ubuntu, run: sudo apt install python3-venv", name)
		case verdict == "old" && problem == nil:
			problem = fmt.Errorf("%s is older than Python 3.10; install a newer one from python.org, or name one in CVNNLAB_PYTHON", name)
		}
	}
	if problem == nil {
		problem = errors.New("found no " + candidates[0] + "; install Python 3.10 or later (sudo apt install python3 python3-venv, or from python.org), or name one in CVNNLAB_PYTHON")
	}
	return "", problem
}
