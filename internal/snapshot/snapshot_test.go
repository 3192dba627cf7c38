package snapshot

import (
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "example.com/cvnnlab/internal/testkit"
)

// notebook stands for a series of programs. Each gets new variables.
type notebook struct {
	dir   string
	index *Index
}

func newNotebook(t testing.TB) *notebook { return &notebook{t.TempDir(), &Index{}} }

type vars = map[string]any

func (n *notebook) load(loaded vars) (*Heap, error) {
	var roots []Root
	for name, p := range loaded {
		roots = append(roots, Root{Name: name, Pointer: p})
	}
	h := Load(n.dir, n.index, roots, map[string]any{"io.EOF": io.EOF, "time.Local": time.Local})
	return h, errors.Join(slices.Collect(maps.Values(h.Unusable))...)
}

// cell loads some variables, runs a body, and saves them with those that it made.
func (n *notebook) cell(loaded, made vars, body func()) {
	h := Must(n.load(loaded))
	runtime.GC()
	if body != nil {
		body()
	}
	for name, p := range made {
		h.Bind(Root{Name: name, Pointer: p})
	}
	n.index = Must(h.Save())
}

func TestSharingLastsAmongVariablesThatAreLoadedApart(t *testing.T) {
	n, whole := newNotebook(t), []int{0, 1, 2, 3, 4, 5}
	left, right, one, table := whole[:4:4], whole[2:], &whole[3], map[string]int{}
	same := table
	n.cell(nil, vars{"left": &left, "right": &right, "one": &one, "table": &table, "same": &same}, nil)
	var l, r []int
	var m, m2 map[string]int
	var p *int
	n.cell(vars{"left": &l, "table": &m}, nil, func() { l[3], l, m["k"] = 42, nil, 7 })
	n.cell(vars{"right": &r, "one": &p, "same": &m2}, nil, nil)
	if !reflect.DeepEqual(r, []int{2, 42, 4, 5}) || p != &r[1] || m2["k"] != 7 {
		t.Error(r, *p, m2)
	}
}

func TestAVariableLoadsOnlyWhatItReaches(t *testing.T) {
	n, big, small := newNotebook(t), make([]float64, 1e6), []int{1}
	both := struct {
		big   []float64
		small []int
	}{big, small}
	n.cell(nil, vars{"big": &big, "small": &small, "both": &both}, nil)
	for _, id := range n.index.Reach("big") {
		Check(t, os.Remove(filepath.Join(n.dir, n.index.Chunks[id].File)))
	}
	var again []int
	if n.cell(vars{"small": &again}, nil, nil); again[0] != 1 || n.index.Size("small") > 100 || n.index.Size("both") < 8e6 {
		t.Error(again, n.index.Size("small"), n.index.Size("both"))
	}
	WantError(t, ErrorOf(n.load(vars{"big": new([]float64)})), "big cannot be used", "storage cannot be read")
	delete(n.index.Vars, "big")
	delete(n.index.Vars, "both")
	if n.index.Prune(); len(n.index.Chunks) > 2 {
		t.Error("chunks are left over:", n.index.Chunks)
	}
}

type adder struct{ n int }

func (a *adder) add(k int) int { a.n += k; return a.n }

func TestWhatBelongsToTheProcess(t *testing.T) {
	type things struct {
		end     error
		root    func(float64) float64
		add     func(int) int
		adder   *adder
		pointer atomic.Pointer[adder]
		pool    sync.Pool
		now     time.Time
		keyed   map[any]int
	}
	n, a, now := newNotebook(t), &adder{1}, time.Now()
	old := &things{end: io.EOF, root: math.Sqrt, add: a.add, adder: a, now: now, keyed: map[any]int{a: 1, [2]any{"k", 2.5}: 2, struct{}{}: 3}}
	old.pointer.Store(a)
	old.pool.Put(a)
	n.cell(nil, vars{"x": &old}, nil)
	n.cell(vars{"x": new(*things)}, nil, nil)
	var x *things
	n.cell(vars{"x": &x}, nil, nil)
	if !errors.Is(x.end, io.EOF) || x.root(9) != 3 || x.add(2) != 3 || x.adder.n != 3 || a.n != 1 || x.pointer.Load() != x.adder || x.pool.Get() != nil {
		t.Errorf("%+v", x)
	}
	if x.now.String() != now.String() || x.keyed[x.adder] != 1 || x.keyed[[2]any{"k", 2.5}] != 2 || x.keyed[struct{}{}] != 3 {
		t.Error(x.now, now, x.keyed)
	}
}

func TestWhatCannotLast(t *testing.T) {
	local := len(t.Name())
	for why, value := range map[string]any{
		"a channel": map[int][]chan int{1: {make(chan int)}}, "an open file": Must(os.Open(".")), "a timer": time.AfterFunc(time.Hour, nil),
		"a closure": func() int { return local }, "a reflect.Type": reflect.TypeFor[int](), "a generic": reflect.TypeFor[int],
	} {
		n, fine := newNotebook(t), "fine"
		n.cell(nil, vars{"x": &value, "fine": &fine}, nil)
		WantError(t, ErrorOf(n.load(vars{"x": new(any)})), "x cannot be used", why)
		Must(n.load(vars{"fine": new(string)}))
	}
}

func TestAChangedTypeIsRefused(t *testing.T) {
	n := newNotebook(t)
	{
		type pair struct{ a, b int }
		n.cell(nil, vars{"v": &[]*pair{{a: 1, b: 2}}}, nil)
	}
	type pair struct{ b, a int }
	WantError(t, ErrorOf(n.load(vars{"v": &[]*pair{{a: 1, b: 2}}})), "pair has changed")
}

func TestLongChainsAndOverlapsTakeLinearSpace(t *testing.T) {
	type link struct{ next *link }
	const count = 200000
	var head *link
	words, tails := strings.Fields(strings.Repeat("a ", count)), make([][]string, count)
	for i := range count {
		head, tails[i] = &link{head}, words[i:]
	}
	n := newNotebook(t)
	n.cell(nil, vars{"head": &head, "tails": &tails}, nil)
	head, tails = nil, nil
	n.cell(vars{"head": &head, "tails": &tails}, nil, nil)
	length := 0
	for ; head != nil; head = head.next {
		length++
	}
	if length != count || &tails[0][count-1] != &tails[count-1][0] || n.index.Size("tails") > 50*count {
		t.Error(length, n.index.Size("tails"))
	}
}

// counter is a closure as the kernel writes them.
type counter[N int | float64] struct{ total *N }

//go:noinline
func (c *counter[N]) Bindʹ() any {
	env := any(c)
	return func(k N) N {
		total := env.(*counter[N]).total
		*total += k
		return *total
	}
}

func TestClosuresGoOnSharingTheirVariables(t *testing.T) {
	n, total := newNotebook(t), 1.5
	f, g := (&counter[float64]{&total}).Bindʹ().(func(float64) float64), (&counter[float64]{&total}).Bindʹ()
	n.cell(nil, vars{"f": &f, "g": &g}, nil)
	f, g = nil, nil
	n.cell(vars{"f": &f}, nil, func() { f(2) })
	if n.cell(vars{"g": &g}, nil, nil); g.(func(float64) float64)(1) != 4.5 || total != 1.5 {
		t.Error(g.(func(float64) float64)(0), total)
	}
}

func TestChangesAreFoundAndTakenBack(t *testing.T) {
	n, xs, table, other := newNotebook(t), []int{1, 2}, map[string]int{"a": 1, "b": 2, "c": 3}, "same"
	tail := xs[1:]
	n.cell(nil, vars{"xs": &xs, "tail": &tail, "table": &table, "other": &other}, nil)
	xs, table, other = nil, nil, ""
	h := Must(n.load(vars{"xs": &xs, "table": &table, "other": &other}))
	if changed := h.Changed(); changed != nil {
		t.Error(changed)
	}
	first := &xs[0]
	xs[0], table["d"] = 9, 4
	if changed := h.Changed(); !slices.Equal(changed, []string{"table", "tail", "xs"}) {
		t.Error(changed)
	}
	if Check(t, h.Restore()); *first != 1 || first != &xs[0] || len(table) != 3 || other != "same" {
		t.Error(xs, table, other)
	}
}

func TestVariablesAreTakenFromAnotherIndex(t *testing.T) {
	n, xs, alone := newNotebook(t), []int{1, 2}, 3
	tail := xs[1:]
	n.cell(nil, vars{"xs": &xs, "tail": &tail, "alone": &alone}, nil)
	before := n.index
	xs, tail = nil, nil
	n.cell(vars{"xs": &xs}, nil, func() { xs[1] = 20 })
	names := n.index.Sharing([]string{"xs"})
	before.Take(n.index, names)
	n.index, xs = before, nil
	if n.cell(vars{"xs": &xs, "tail": &tail}, nil, nil); !slices.Equal(names, []string{"tail", "xs"}) || tail[0] != 20 || &tail[0] != &xs[1] {
		t.Error(names, xs, tail)
	}
}
