package kernel

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/cvnnlab/internal/kernel/cell"
)

const help = "## Cells in cvnnlab\n\n" +
	"Write statements and declarations as you like. Top-level variables last, and the last expression is displayed " +
	"unless a `;` follows it. An `err` that the cell never reads fails it, and a failed cell changes nothing.\n\n" +
	"- `%who` lists the kept variables, with their types and sizes.\n" +
	"- `%rm NAME` drops one, and `%reset` drops them all with the declarations.\n" +
	"- `%recover` takes the variables that a failed cell had finished.\n" +
	"- `NAME?` and `%doc NAME` show the documentation of a name or a package, with its examples.\n" +
	"- `%%time` on a cell's first line tells how long it took.\n\n" +
	"A cell with `%%`, `func main` or declarations alone is GoNB's kind, which the rest of this page describes."

// magics runs a cell's set-up. GoNB gets those in a row together, as %with_inputs acts on the next.
func (e *execution) magics() error {
	var batch []string
	flush := func() error {
		code := strings.Join(batch, "\n")
		if batch = nil; code == "" {
			return nil
		}
		return e.pass(code)
	}
	for _, magic := range e.cell.Setup {
		name, args := cell.Fields(magic)
		own := e.ownMagic(name, magic, args)
		if own == nil {
			batch = append(batch, magic)
			continue
		}
		if err := flush(); err != nil {
			return err
		}
		if err := own(); err != nil {
			return err
		}
	}
	before := e.moduleState()
	defer func() {
		if e.moduleState() != before {
			e.session.Reload()
		}
	}()
	return flush()
}

func (k *kernel) moduleState() string {
	module, _ := os.ReadFile(filepath.Join(k.module, "go.mod")) // a build reports one that is missing
	return string(module)
}

// ownMagic returns what to do for a magic that the session must know of, or nil.
func (e *execution) ownMagic(name, magic string, args []string) func() error {
	switch name {
	case "%who", "%whos":
		return e.who
	case "%doc":
		return func() error { return e.doc(magic) }
	case "%recover":
		return e.recover
	case "%help":
		return func() error {
			e.show("display_data", fields{"data": fields{"text/markdown": help, "text/plain": help}, "metadata": fields{}})
			return e.pass(magic)
		}
	case "%reset":
		return func() error { return e.reset(magic, len(args) == 0) }
	case "%rm", "%remove":
		return func() error { return e.remove(magic, args) }
	case "%goflags", "%autoget", "%noautoget":
		return func() error { return e.setBuild(name, magic) }
	case "%ls", "%list":
		if e.writing {
			return func() error { e.print("stdout", "%s", e.session.Listing()); return nil }
		}
	}
	return nil
}

func (e *execution) doc(magic string) error {
	_, name, _ := strings.Cut(magic, "doc")
	if name = strings.TrimSpace(name); name == "" {
		return errors.New("%doc takes a name or a package, as in %doc cvnn.NewMLP")
	}
	text, err := e.session.Doc(e.interrupted, name)
	if err == nil {
		e.print("stdout", "%s\n", text)
	}
	return err
}

func (e *execution) recover() error {
	text, err := e.session.Recover()
	if err == nil {
		e.print("stdout", "%s\n", text)
	}
	return err
}

func (e *execution) reset(magic string, all bool) error {
	if err := e.pass(magic); err != nil {
		return err
	}
	if e.session.Reload(); all {
		e.session.Reset()
		e.folder.tidy(e.session.Files())
		e.writing = false
	}
	if err := pinModules(e.module, e.Library); err != nil {
		return err
	}
	return e.configure(e.writing)
}

func (e *execution) remove(magic string, names []string) error {
	for _, name := range names {
		switch found := e.session.Remove(name); {
		case !e.writing:
		case found:
			e.print("stdout", "removed %s\n", name)
		default:
			e.print("stderr", "there is no %s to remove\n", name)
		}
	}
	if e.folder.tidy(e.session.Files()); e.writing {
		return nil
	}
	return e.pass(magic)
}

// setBuild lets GoNB read the magic, and notes the flags that it prints back.
func (e *execution) setBuild(name, magic string) error {
	if name != "%goflags" {
		e.session.AutoGet = name == "%autoget"
		return e.configure(e.writing)
	}
	if err := e.configure(false); err != nil {
		return err
	}
	printed, err := e.quietly(e.ctx, e.request, magic)
	if err != nil {
		return err
	}
	e.print("stdout", "%s", printed)
	e.goflags = nil
	for _, flag := range quoted.FindAllString(printed, -1) {
		flag, _ = strconv.Unquote(flag) // GoNB has quoted it
		e.goflags = append(e.goflags, flag)
	}
	if slices.ContainsFunc(e.goflags, stripsSymbols.MatchString) {
		e.print("stderr", "Without a symbol table, a library's sentinels lose their identity between cells.\n")
	}
	return e.configure(e.writing)
}

var stripsSymbols = regexp.MustCompile(`^(-+ldflags=)?(.*[ '"])?-s\b`)

var quoted = regexp.MustCompile(`"(\\.|[^"\\])*"`)
