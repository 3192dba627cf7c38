//go:build linux

package browser_test

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/internal/labtest"
	. "example.com/cvnnlab/internal/testkit"
)

func TestMain(m *testing.M) { labtest.Main(m) }

// server is a running JupyterLab.
type server struct {
	cmd            *exec.Cmd
	address, token string
	dir            string
	terminal       chan string // what it prints after its link
	mark           string      // in the environment of all its processes
}

func startServer(t *testing.T) *server {
	t.Helper()
	free := Must(net.Listen("tcp", "127.0.0.1:0"))
	port := fmt.Sprint(free.Addr().(*net.TCPAddr).Port)
	Check(t, free.Close())
	s := &server{dir: t.TempDir(), terminal: make(chan string, 1e4), mark: "CVNNLAB_TEST=" + rand.Text()}
	s.cmd = exec.Command(labtest.Binary, "-no-browser", "-port", port, "-dir", s.dir)
	s.cmd.Dir, s.cmd.Env = labtest.Checkout, append(os.Environ(), s.mark, "JUPYTER_TOKEN=", "JUPYTERLAB_WORKSPACES_DIR="+t.TempDir())
	log := bufio.NewScanner(Must(s.cmd.StderrPipe()))
	Check(t, s.cmd.Start())
	t.Cleanup(func() { _, _ = s.cmd.Process.Signal(os.Interrupt), s.cmd.Wait() }) // unless the test stopped it
	link := regexp.MustCompile(`(http://127\.0\.0\.1:\d+)/\S*token=(\w+)`)
	for log.Scan() {
		if m := link.FindStringSubmatch(log.Text()); m != nil {
			s.address, s.token = m[1], m[2]
			go func() {
				defer close(s.terminal)
				for log.Scan() {
					s.terminal <- log.Text()
				}
			}()
			s.awaitListening(t)
			return s
		}
		t.Log(log.Text())
	}
	t.Fatal("JupyterLab printed no link")
	return nil
}

// awaitListening is needed because JupyterLab prints its link before it listens.
func (s *server) awaitListening(t *testing.T) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(100 * time.Millisecond) {
		connection, err := net.Dial("tcp", strings.TrimPrefix(s.address, "http://"))
		if err == nil {
			Check(t, connection.Close())
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

func (s *server) processes() (commands []string) {
	for _, path := range Must(filepath.Glob("/proc/[0-9]*/environ")) {
		if environment, _ := os.ReadFile(path); strings.Contains(string(environment), s.mark) {
			command, _ := os.ReadFile(filepath.Join(filepath.Dir(path), "cmdline"))
			commands = append(commands, string(command))
		}
	}
	return commands
}

func startBrowser(t *testing.T) *rod.Page {
	t.Helper()
	path, err := exec.LookPath(cmp.Or(os.Getenv("CVNNLAB_BROWSER"), "chromium"))
	if err != nil && os.Getenv("CVNNLAB_BROWSER") == "" {
		t.Skip("needs chromium on the PATH, or a browser named in CVNNLAB_BROWSER")
	}
	Check(t, err)
	l := launcher.New().Bin(path).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	browser := rod.New().ControlURL(l.MustLaunch()).MustConnect()
	t.Cleanup(func() { _ = browser.Close(); l.Cleanup() })
	return browser.MustPage().MustSetViewport(1300, 7000, 1, false) // JupyterLab draws only the cells in view
}

const longCell = `net, err := cvnn.NewMLP(2).Dense(3, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build()
trainer := net.Train(cvnn.XOR()).Method(cvnn.GradientDescent()).Steplength(cvnn.Constant(1e-9)).MaxIterations(1e9)
res, err := plots.Train(trainer.OnIteration(func(cvnn.Record) { time.Sleep(time.Millisecond) }))
fmt.Println("outcome", "is", res.Outcome)`

const widgetCell = `import "github.com/janpfeifer/gonb/gonbui/widgets"

<-widgets.Button("Press").Done().Listen().C
fmt.Println("was", "pressed")`

// Set CVNNLAB_FIGURES to keep screenshots.
func TestJupyterLabInABrowser(t *testing.T) {
	labtest.NeedPython(t)
	t.Parallel()
	page, s := startBrowser(t), startServer(t)
	step := func(name string, do func(p *rod.Page)) {
		err := rod.Try(func() { do(page.Timeout(4 * time.Minute)) })
		if dir := os.Getenv("CVNNLAB_FIGURES"); dir != "" {
			page.MustScreenshot(filepath.Join(dir, name+".png"))
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
	}
	open := func(p *rod.Page, name string) {
		p.MustNavigate(s.address + "/lab/workspaces/" + rand.Text() + "/tree/" + name + "?token=" + s.token)
		p.MustElementR(".jp-StatusBar-TextItem", `Go \(cvnnlab\) \| Idle`)
	}
	menu := func(p *rod.Page, name, command string) {
		p.MustElementR(".lm-MenuBar-itemLabel", "^"+name+"$").MustClick()
		p.MustElement(fmt.Sprintf(`.lm-Menu-item[data-command=%q]`, command)).MustClick()
	}

	runCell := func(p *rod.Page, i int) {
		p.MustElements(".jp-Cell .cm-content")[i].MustClick()
		p.KeyActions().Press(input.ShiftLeft).Type(input.Enter).MustDo()
	}

	step("run", func(p *rod.Page) {
		open(p, "07-xor-comparison.ipynb")
		p.MustElement("mjx-container")
		menu(p, "Edit", "editmenu:clear-all")
		p.MustWait(`() => !document.querySelector(".jp-RenderedImage img")`)
		menu(p, "Run", "runmenu:run-all")
		p.MustElementR(".jp-OutputArea-output", "✓ degree 9 is slower") // the last line of the last cell
		p.MustWait(`() => [...document.querySelectorAll(".jp-RenderedImage img")].filter(i => i.naturalWidth > 300).length == 8`)
		menu(p, "File", "docmanager:save")
		p.MustWait(`() => !document.querySelector(".jp-mod-dirty")`)
	})

	slider := "%%\nplots.Show(plots.Slider(\"k\", []float64{1, 2}, func(k float64) *plots.Figure { return plots.New(\"x\", \"y\").Level(\"\", k) }))"
	Check(t, os.WriteFile(filepath.Join(s.dir, "new.ipynb"), []byte(labtest.NotebookOf(longCell, slider, "", "plots.Loss(res)", widgetCell, "%who\nx := 1\nx + y")), 0o600))
	step("interrupt", func(p *rod.Page) {
		open(p, "new.ipynb")
		runCell(p, 0)
		p.MustElementR(".jp-OutputArea-output", `iteration \d+ of at most`)
		p.MustElement(".jp-RenderedImage img")
		menu(p, "Kernel", "kernelmenu:interrupt")
		p.MustElementR(".jp-OutputArea-output", "outcome is cancelled")
		if bars, figures := p.MustElements(".jp-OutputArea progress"), p.MustElements(".jp-RenderedImage img"); len(bars) != 1 || len(figures) != 1 {
			t.Errorf("%d bars and %d figures; they must update in place", len(bars), len(figures))
		}
		Must(cvnn.Load(Must(filepath.Glob(filepath.Join(s.dir, "interrupted-*.json")))[0]))
	})
	step("slider", func(p *rod.Page) {
		runCell(p, 1)
		p.MustElement(".cvnnlab-slider input").MustType(input.ArrowRight)
		p.MustElementR(".cvnnlab-slider b", "k = 2")
	})
	step("kept", func(p *rod.Page) {
		runCell(p, 3)
		p.MustElement(".jp-OutputArea-executeResult img")
	})
	step("widget", func(p *rod.Page) {
		runCell(p, 4)
		for button := p.MustElementR(".jp-OutputArea button", "Press"); !p.MustHasR(".jp-OutputArea-output", "was pressed"); time.Sleep(time.Second) {
			button.MustClick()
		}
	})
	step("error", func(p *rod.Page) {
		runCell(p, 5)
		p.MustElementR(".jp-OutputArea-output", "Line 3: undefined: y")
	})
	step("completion", func(p *rod.Page) {
		p.MustElements(".jp-Cell .cm-content")[2].MustClick()
		p.MustInsertText("res.Network.")
		p.Keyboard.MustType(input.Tab)
		p.MustElementR(".jp-Completer-item", "CheckDerivatives")
	})

	response := Must(http.Get(s.address + "/api/contents"))
	if Check(t, response.Body.Close()); response.StatusCode != http.StatusForbidden {
		t.Errorf("without the token the server answers %s", response.Status)
	}
	if running := strings.Join(s.processes(), "\n"); !strings.Contains(running, "gonb") {
		t.Errorf("GoNB is not among the processes:\n%s", running)
	}
	Check(t, s.cmd.Process.Signal(os.Interrupt))
	var printed []string
	for line := range s.terminal {
		printed = append(printed, line)
	}
	if text := strings.Join(printed, "\n"); len(printed) > 4 || strings.Contains(text, ".go:") || strings.Contains(text, "Task exception") {
		t.Errorf("the terminal shows:\n%s", text)
	}
	t.Log(strings.Join(printed, "\n"))
	if Check(t, s.cmd.Wait()); len(s.processes()) > 0 {
		t.Errorf("Ctrl-C left %q", s.processes())
	}
}
