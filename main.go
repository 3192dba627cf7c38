// Command cvnnlab sets up JupyterLab with a Go kernel and opens the notebooks.
package main

import (
	"context"
	"embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/internal/lab"
)

// files lets the binary work without its checkout.
//
//go:embed go.mod go.sum requirements.txt README.md docs notebooks/*.ipynb notebooks/samples cvnn plots
//go:embed internal/atomicfile internal/display internal/kernel internal/snapshot
var files embed.FS

const usage = `Usage:
  cvnnlab [-dir DIR] [-port N] [-ip ADDRESS] [-no-browser]
        set up what is missing and open JupyterLab on the notebooks and the manual
  cvnnlab run -o DIR [NOTEBOOK...]
        execute notebooks (all by default); write .ipynb and .html to DIR
  cvnnlab xor [-trials N] [-seed N]
        print the XOR comparison beside the paper's; needs no Python
  cvnnlab setup
        only set up, and print the folder of the kernel's specification

In a checkout, "go run ." stands for "cvnnlab". The set-up is kept in $CVNNLAB_HOME,
by default cvnnlab in your cache folder. $CVNNLAB_PYTHON picks the Python.
`

func main() {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	err := command(ctx, os.Args[1:], os.Stdout)
	interrupted := ctx.Err() != nil
	stop()
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Print(usage)
	case err != nil && interrupted:
		fmt.Fprintln(os.Stderr, "\ncvnnlab: interrupted; a finished step of the set-up is not repeated")
		os.Exit(130)
	case err != nil:
		fmt.Fprintln(os.Stderr, "cvnnlab:", err)
		os.Exit(1)
	}
}

func command(ctx context.Context, args []string, out io.Writer) error {
	name := ""
	if len(args) > 0 && args[0] != "" && args[0][0] != '-' {
		name, args = args[0], args[1:]
	}
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	switch name {
	case "":
		return serve(ctx, flags, args)
	case "run":
		return run(ctx, flags, args)
	case "xor":
		return xor(ctx, flags, args, out)
	case "setup":
		return setup(ctx, flags, args, out)
	case "help":
		return flag.ErrHelp
	}
	return misuse(fmt.Errorf("there is no command %q", name))
}

func misuse(err error) error { return fmt.Errorf("%w\n\n%s", err, usage) }

// parse reads flags wherever they stand, and appends the other arguments to rest if it is not nil.
func parse(flags *flag.FlagSet, args []string, rest *[]string) error {
	for {
		if err := flags.Parse(args); err != nil {
			return misuse(err)
		}
		if flags.NArg() == 0 {
			return nil
		}
		if rest == nil {
			return misuse(fmt.Errorf("unexpected argument %q", flags.Arg(0)))
		}
		*rest, args = append(*rest, flags.Arg(0)), flags.Args()[1:]
	}
}

func serve(ctx context.Context, flags *flag.FlagSet, args []string) error {
	var s lab.Server
	flags.StringVar(&s.Dir, "dir", "", "")
	flags.StringVar(&s.IP, "ip", "127.0.0.1", "")
	flags.IntVar(&s.Port, "port", 8888, "")
	flags.BoolVar(&s.NoBrowser, "no-browser", false, "")
	if err := parse(flags, args, nil); err != nil {
		return err
	}
	if s.Port < 1 || s.Port > 65535 || s.IP == "" {
		return misuse(errors.New("-port must be from 1 to 65535, and -ip not empty"))
	}
	l, err := lab.Prepare(ctx, files, os.Stderr)
	if err != nil {
		return err
	}
	return l.Serve(ctx, s)
}

func run(ctx context.Context, flags *flag.FlagSet, args []string) error {
	var names []string
	dir := flags.String("o", "", "")
	if err := parse(flags, args, &names); err != nil {
		return err
	}
	if *dir == "" {
		return misuse(errors.New("run needs -o DIR"))
	}
	return lab.Execute(ctx, files, os.Stderr, *dir, names)
}

func setup(ctx context.Context, flags *flag.FlagSet, args []string, out io.Writer) error {
	if err := parse(flags, args, nil); err != nil {
		return err
	}
	l, err := lab.Prepare(ctx, files, os.Stderr)
	if err == nil {
		_, err = fmt.Fprintln(out, l.KernelDir())
	}
	return err
}

func xor(ctx context.Context, flags *flag.FlagSet, args []string, out io.Writer) error {
	trials, seed := flags.Int("trials", 100, ""), flags.Uint64("seed", 1, "")
	if err := parse(flags, args, nil); err != nil {
		return err
	}
	res, err := experiment.PaperXOR().Trials(*trials).Seed(*seed).Run(ctx)
	if err == nil {
		_, err = fmt.Fprint(out, res)
	}
	return err
}
