package plots

import (
	"context"
	"errors"
	"fmt"
	"html"
	"math"
	"os"
	"os/signal"
	"slices"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
)

// Train runs a trainer with a progress bar and a loss curve that update in place.
//
// Interrupting the kernel, or Ctrl-C, is not an error here: the outcome is Cancelled, the network
// keeps its best weights, and the cell goes on. They are also saved to a new file
// interrupted-*.json, in case the cell does not keep the network.
func Train(t *cvnn.Trainer) (*cvnn.Result, error) {
	live, sofar := startLive(), cvnn.Result{Method: "training", InitialLoss: math.NaN()}
	res, err := t.Clone().OnIteration(func(r cvnn.Record) {
		sofar.History = append(sofar.History, r)
		now := sofar
		live.set(func() status {
			text := fmt.Sprintf("iteration %d of at most %d, loss %.4g", r.Iteration, r.MaxIterations, r.Loss)
			return status{float64(r.Iteration) / float64(r.MaxIterations), text, Loss(&now)}
		})
	}).Run(live.ctx)
	if res == nil {
		live.finish(nil)
		return nil, err
	}
	last := status{1, res.String(), Loss(res)}
	if res.Outcome == cvnn.Cancelled {
		path := time.Now().Format("interrupted-20060102-150405.000.json")
		if err = res.Network.Save(path); err == nil {
			last.text += "; the best weights are in " + path
		}
	}
	live.finish(&last)
	return res, err
}

// Run runs an experiment with a progress bar and loss curves that update in place. After an
// interrupt it returns the trials that finished, with no error.
func Run(e *experiment.Experiment) (*experiment.Results, error) {
	live, text := startLive(), "read from the cache"
	var sofar []experiment.Series
	res, err := e.Clone().OnTrial(func(p experiment.Progress) {
		i := slices.IndexFunc(sofar, func(s experiment.Series) bool { return s.Name == p.Name })
		if i < 0 {
			i, sofar = len(sofar), append(sofar, experiment.Series{Name: p.Name})
		}
		sofar[i].Trials, text = append(sofar[i].Trials, p.Trial), fmt.Sprintf("%d of %d trials", p.Done, p.Total)
		now, text := &experiment.Results{Series: slices.Clone(sofar)}, text
		live.set(func() status { return status{float64(p.Done) / float64(p.Total), text, LossCurves(now)} })
	}).Run(live.ctx)
	if res == nil {
		live.finish(nil)
		return nil, err
	}
	if errors.Is(err, context.Canceled) {
		err, text = nil, "interrupted"
	}
	live.finish(&status{1, text, LossCurves(res)})
	return res, err
}

type status struct {
	share  float64
	text   string
	figure *Figure
}

// live redraws the latest status from a goroutine of its own, so that work never waits for it.
type live struct {
	ctx     context.Context // ends on an interrupt
	release func()
	id      string
	lock    sync.Mutex
	latest  func() status
	drawing sync.WaitGroup
}

func startLive() *live {
	l := &live{id: gonbui.UniqueId()}
	l.ctx, l.release = signal.NotifyContext(context.Background(), os.Interrupt)
	l.drawing.Go(func() {
		for pause := time.Second / 2; ; {
			select {
			case <-l.ctx.Done():
				return
			case <-time.After(pause):
			}
			l.lock.Lock()
			latest := l.latest
			l.latest = nil
			l.lock.Unlock()
			if began := time.Now(); latest != nil {
				_ = l.draw(latest()) // the last drawing reports any error
				pause = max(time.Second, 10*time.Since(began))
			}
		}
	})
	return l
}

func (l *live) set(latest func() status) {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.latest = latest
}

func (l *live) finish(last *status) {
	l.release()
	if l.drawing.Wait(); last != nil {
		_ = report(l.draw(*last))
	}
}

func (l *live) draw(s status) error {
	if !gonbui.IsNotebook {
		fmt.Fprintln(os.Stderr, s.text)
		return nil
	}
	showHTML(fmt.Sprintf(`<progress max="1" value="%.3f"></progress> %s`, s.share, html.EscapeString(s.text)), s.text, l.id+"-bar")
	return showFigure(s.figure, l.id+"-figure")
}
