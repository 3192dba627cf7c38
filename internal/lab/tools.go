package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os/exec"
	"path/filepath"
)

const minimumGo = "go1.26"

// toolchain is what "go env" says in the library's module.
type toolchain struct{ GOVERSION, GOROOT, GOMODCACHE, GOPROXY, GONOSUMDB, GOCACHE string }

func (l *Lab) goCommand(ctx context.Context, args ...string) *exec.Cmd {
	cmd := newCommand(ctx, "go", args...)
	cmd.Dir, cmd.Env = l.source, append(cmd.Env, "GOWORK=off", "CGO_ENABLED=0", "GOBIN="+l.tools)
	return cmd
}

func (l *Lab) findGo(ctx context.Context) error {
	const cure = "every cell is compiled, so install Go 1.26 or later from go.dev/dl and put it on your PATH"
	text, err := output(l.goCommand(ctx, "env", "-json"))
	if errors.Is(err, exec.ErrNotFound) {
		return errors.New("found no go command; " + cure)
	}
	if err == nil {
		err = json.Unmarshal([]byte(text), &l.golang)
	}
	if v := l.golang.GOVERSION; err == nil && version.IsValid(v) && version.Compare(version.Lang(v), minimumGo) < 0 {
		err = fmt.Errorf("it is %s", v)
	}
	if err != nil {
		return fmt.Errorf("the go command will not do: %w; %s", err, cure)
	}
	return nil
}

func (l *Lab) buildTools(ctx context.Context) error {
	l.tools = l.named("tools", l.embedded("go.mod"), l.golang.GOVERSION)
	return l.once("[2/3] Building GoNB and goimports", filepath.Join(l.tools, "gonb"), func() error {
		if _, err := output(l.goCommand(ctx, "install", "-buildvcs=false", "tool")); err != nil {
			return fmt.Errorf("building GoNB: %w\nThe first start downloads Go modules. Check the network, and run this again", err)
		}
		return nil
	})
}
