package oracle_test

// feature is a piece of Go that a notebook declares, makes and then uses in any later cells.
//
// In its texts § is a number that makes its names unique, # is an integer expression that changes
// nothing, @ is a variable that functions assign to, and ~ is a function from int to int.
type feature struct {
	declares string
	makes    string // each line that is not indented or a bracket is a statement
	uses     []string
}

var features = []feature{
	{ // methods, directly and through interfaces and fmt
		`type T§ struct{ a int; b [3]int }
type Valuer§ interface{ Val() int }
func (t T§) Val() int { return (t.a + t.b[1] + #) % 997 }
func (t *T§) Bump(k int) int { t.a += k; @ = (@ + 1) % 997; return t.a }
func (t T§) String() string { return fmt.Sprint("T", t.a, t.b, #) }`,
		`s§ := T§{a: #}
v§ := Valuer§(&s§)
w§ := []Valuer§{s§, &T§{a: 5}}
bump§ := s§.Bump`,
		[]string{`fmt.Println(v§.Val())`, `fmt.Println(w§[0].Val(), w§[1].Val())`, `fmt.Println(bump§(2))`, `s§.b[1] = #`,
			`fmt.Println(s§, w§)`, `fmt.Println(s§.Bump(#))`, `w§[1].(*T§).a++`},
	},
	{ // pointers into structs and arrays
		`type C§ struct{ name string; rate int; grid [2][3]int; inner struct{ xs []int; k int } }`,
		`c§ := C§{name: "c", rate: #}
rate§ := &c§.rate
row§ := c§.grid[1][:]
cell§ := &c§.grid[1][2]
inner§ := &c§.inner
name§ := &(&C§{name: "alone"}).name`,
		[]string{`*rate§ += #`, `fmt.Println(*rate§)`, `row§[2] = #`, `fmt.Println(*cell§)`, `*cell§++`, `fmt.Println(c§)`, `fmt.Println(row§)`,
			`inner§.xs = append(inner§.xs, #)`, `c§ = C§{name: "new", rate: #}`, `fmt.Println(*inner§, *name§)`},
	},
	{ // pointers into a library's structs, and into slices of structs
		``,
		`r§ := image.Rect(0, 0, 3, 4)
px§ := &r§.Max.X
pts§ := []image.Point{{1, 2}, {3, 4}, {5, 6}}
py§ := &pts§[1].Y
tail§ := pts§[1:]`,
		[]string{`*px§ += #`, `fmt.Println(*px§)`, `fmt.Println(r§)`, `*py§ = #`, `fmt.Println(tail§)`, `tail§[0].Y++`, `fmt.Println(*py§)`, `fmt.Println(pts§)`},
	},
	{ // embedding
		`type Base§ struct{ id int }
func (b *Base§) Next() int { b.id++; @ = (@ + b.id) % 997; return b.id }
type Nexter§ interface{ Next() int }
type Outer§ struct{ Base§; tag string }
type Far§ struct{ *Outer§ }
type Wrap§ struct{ Nexter§ }`,
		`o§ := &Outer§{tag: "o"}
far§ := Nexter§(Far§{o§})
wrap§ := Wrap§{&o§.Base§}
next§ := far§.Next`,
		[]string{`fmt.Println(far§.Next())`, `fmt.Println(wrap§.Next())`, `fmt.Println(o§.id)`, `fmt.Println(next§())`, `o§.id = #`},
	},
	{ // methods that a library calls
		`type By§ []int
func (s By§) Len() int { return len(s) }
func (s By§) Less(i, j int) bool { @ = (@ + 1) % 997; return s[i] < s[j] }
func (s By§) Swap(i, j int) { s[i], s[j] = s[j], s[i] }
type Sink§ struct{ bytes int }
func (s *Sink§) Write(p []byte) (int, error) { s.bytes += len(p) + #; return len(p), nil }`,
		`by§ := By§{#, 3, #, 1}
down§ := sort.Reverse(by§)
sink§ := &Sink§{}
out§ := bufio.NewWriter(sink§)`,
		[]string{`sort.Sort(down§)`, `sort.Sort(by§)`, `sort.Sort(By§{3, 1, 2})`, `fmt.Println(by§)`, `fmt.Fprint(out§, #)`, `_ = out§.Flush()`, `fmt.Println(sink§.bytes)`},
	},
	{ // errors, with a library's sentinels and singletons
		`type Fault§ struct{ cause error }
func (f Fault§) Error() string { return fmt.Sprint("fault ", #) }
func (f Fault§) Unwrap() error { return f.cause }`,
		`mine§ := errors.New("mine")
joined§ := errors.Join(Fault§{mine§}, Fault§{bufio.ErrTooLong})
_, short§ := base64.NewDecoder(base64.StdEncoding, strings.NewReader("YQ")).Read(make([]byte, 9))
_, closed§ := func() (int, error) { r, w := io.Pipe(); _ = r.Close(); return w.Write(nil) }()
logger§ := log.Default()`,
		[]string{`fmt.Println(errors.Is(joined§, mine§))`, `fmt.Println(errors.Is(joined§, bufio.ErrTooLong))`, `fmt.Println(joined§)`,
			`fmt.Println(short§ == io.ErrUnexpectedEOF, closed§ == io.ErrClosedPipe)`, `fmt.Println(logger§ == log.Default())`},
	},
	{ // generic types and functions
		`type Stack§[E any] struct{ items []E }
func (s *Stack§[E]) Push(e E) { s.items = append(s.items, e); @ = (@ + 2) % 997 }
func (s *Stack§[E]) Len() int { return len(s.items) + # }
func (s *Stack§[E]) Pusher() func(E) { return func(e E) { s.Push(e) } }
func sum§[N ~int | ~float64](xs ...N) (total N) { for _, x := range xs { total += x }; return total }
func adder§[N ~int64 | ~float64](k N) func(N) N { return func(x N) N { k += x; return k } }`,
		`stack§ := &Stack§[string]{}
sized§ := interface{ Len() int }(stack§)
push§ := stack§.Pusher()
total§ := sum§[int]
add§ := adder§(time.Duration(#))`,
		[]string{`stack§.Push("a")`, `push§("b")`, `fmt.Println(sized§.Len())`, `fmt.Println(stack§.items)`, `fmt.Println(total§(1, #))`, `fmt.Println(add§(3))`},
	},
	{ // closures that share their variables
		`func account§(balance int) (put func(int) int, get func() int, at *int) {
	const fee = 1
	put = func(k int) int { balance += k - fee; return balance }
	return put, func() int { return balance + # }, &balance
}`,
		`put§, get§, at§ := account§(#)
_, other§, _ := account§(7)`,
		[]string{`fmt.Println(put§(#))`, `fmt.Println(get§())`, `*at§ = #`, `fmt.Println(*at§)`, `fmt.Println(other§())`},
	},
	{ // closures of a loop, and closures within closures
		`func compose§(f, g func(int) int) func(int) int { return func(k int) int { return f(g(k)) } }`,
		`var fs§ []func(int) int
for i := range 3 {
	calls := 0
	fs§ = append(fs§, func(k int) int { calls++; return (i*k + calls + #) % 997 })
}
both§ := compose§(fs§[1], ~)
nest§ := func(a int) func(int) func() int {
	return func(b int) func() int { return func() int { a++; return a*b + # } }
}(2)
leaf§ := nest§(3)`,
		[]string{`fmt.Println(fs§[0](#))`, `fmt.Println(fs§[1](2))`, `fmt.Println(fs§[2](5))`, `fmt.Println(both§(4))`, `fmt.Println(leaf§())`, `leaf§ = nest§(#)`},
	},
	{ // recursive closures, iterators and recover
		`func upTo§(end int) func(func(int) bool) {
	return func(yield func(int) bool) {
		for i := 0; i < end && yield(i+#); i++ {
		}
	}
}
func guard§(caught *int) func() { return func() { if recover() != nil { *caught++ } } }`,
		`fib§ := func() func(int) int {
	memo := map[int]int{}
	var fib func(int) int
	fib = func(k int) int {
		if k > 1 && memo[k] == 0 { memo[k] = fib(k-1) + fib(k-2) }
		return max(memo[k], 1) + len(memo)
	}
	return fib
}()
seq§ := upTo§(3)
caught§ := new(int)
rescue§ := guard§(caught§)`,
		[]string{`fmt.Println(fib§((#) % 9))`, `fmt.Println(slices.Collect(seq§))`, `func() { defer rescue§(); panic("caught") }()`, `fmt.Println(*caught§)`},
	},
	{ // maps, slices and functions as values
		`type Table§ map[string]func(int) int`,
		`table§ := Table§{"f": ~, "g": func(k int) int { return k + # }}
bare§ := map[string]func(int) int(table§)
xs§ := append(make([]int, 0, 8), #, #)
ys§ := xs§[:1]
any§ := []any{xs§, &xs§, table§}`,
		[]string{`fmt.Println(table§["f"](3))`, `fmt.Println(bare§["g"](1))`, `bare§["f"] = ~`, `ys§ = append(ys§[:1], #)`, `xs§ = append(xs§[:2], 9)`,
			`fmt.Println(xs§, ys§)`, `fmt.Println(any§[0], *any§[1].(*[]int), len(any§[2].(Table§)))`},
	},
	{ // a library's values with state
		`const (
	Low§ Level§ = iota
	High§
)
type Level§ int
func (l Level§) String() string { return [...]string{"low", "high"}[l] }`,
		`rng§ := rand.New(rand.NewPCG(1, 2))
drawn§ := rng§.IntN(1000)
text§ := new(strings.Builder)
queue§ := list.New()
first§ := queue§.PushBack(High§)`,
		[]string{`fmt.Println(rng§.IntN(1000))`, `fmt.Println(drawn§)`, `fmt.Fprint(text§, #, Low§)`, `fmt.Println(text§)`, `queue§.InsertAfter(#, first§)`,
			`fmt.Println(queue§.Len(), queue§.Back().Value)`},
	},
	{ // closures over named results, over the variable of a type switch, and over arrays
		`func named§(x any) (get func() int, total int) {
	grid := [2][2]int{{1, 2}, {3, 4}}
	switch v := x.(type) {
	case int:
		get = func() int { v++; total += grid[1][v%len(grid)]; return v + total }
	case fmt.Stringer:
		get = func() int { total++; return len(v.String()) + total }
	}
	defer func() { total += 10 }()
	return get, #
}`,
		`byInt§, _ := named§(#)
byText§, _ := named§(time.Minute)
boxed§ := any(byInt§)`,
		[]string{`fmt.Println(byInt§())`, `fmt.Println(byText§())`, `fmt.Println(boxed§.(func() int)())`},
	},
	{ // generic closures over the notebook's types, and closures in a library's hands
		`type P§ struct{ x, y int }
type Pair§[K comparable, V any] struct{ key K; value V }
func (p Pair§[K, V]) String() string { return fmt.Sprint(p.key, "=", p.value, #) }
func memo§[K comparable, V any](f func(K) V) func(K) fmt.Stringer {
	known := map[K]V{}
	return func(k K) fmt.Stringer {
		if _, found := known[k]; !found { known[k] = f(k) }
		return Pair§[K, V]{k, known[k]}
	}
}`,
		`norm§ := memo§(func(p P§) int { @ = (@ + 1) % 997; return p.x*p.y + # })
pair§ := norm§(P§{2, 3})
lines§ := bufio.NewScanner(strings.NewReader("abcdefgh"))
_ = func() int { size := 0; lines§.Split(func(b []byte, _ bool) (int, []byte, error) { size = size%3 + 1; if len(b) < size { return 0, nil, nil }; return size, b[:size], nil }); return 0 }()`,
		[]string{`fmt.Println(norm§(P§{2, 3}))`, `fmt.Println(norm§(P§{(#) % 3, 1}))`, `fmt.Println(pair§)`, `fmt.Println(lines§.Scan(), lines§.Text())`},
	},
	{ // maps keyed by pointers and interfaces, rings, and pointers that outlive their containers
		`type Node§ struct{ next *Node§; weights [3]int; visit func() int }
func ring§() *Node§ {
	a, b := &Node§{}, &Node§{}
	a.next, b.next = b, a
	a.visit = func() int { a.weights[1]++; return a.weights[1] + b.weights[0] }
	return a
}`,
		`node§ := ring§()
seen§ := map[any]int{node§: 1, node§.next: 2, [1]*int{&node§.weights[2]}: 3}
weight§ := &node§.next.weights[0]
visit§ := node§.visit
holder§ := &node§`,
		[]string{`fmt.Println(seen§[node§], seen§[[1]*int{&node§.weights[2]}])`, `*weight§ += #`, `fmt.Println(visit§())`, `node§ = node§.next`, `*holder§ = ring§()`,
			`clear(seen§)`, `fmt.Println(node§.weights, node§.next.next == *holder§)`},
	},
	{ // method expressions and values, goroutines and locks
		`type Sum§ struct{ sync.Mutex; once sync.Once; total int }
func (s *Sum§) Add(k int) { s.Lock(); defer s.Unlock(); s.total += k }
type Unit§ int
func (u Unit§) Times(k int) int { return (int(u)*k + #) % 997 }`,
		`shared§ := new(Sum§)
addTo§ := (*Sum§).Add
times§ := Unit§(#).Times
apply§ := Unit§.Times
upper§ := strings.NewReplacer("a", "A").Replace`,
		[]string{`func() { var all sync.WaitGroup; for i := range 4 { all.Go(func() { addTo§(shared§, i) }) }; all.Wait() }()`, `fmt.Println(shared§.total)`,
			`shared§.once.Do(func() { fmt.Println("once") })`, `fmt.Println(times§(2), apply§(3, 4))`, `fmt.Println(upper§("banana"))`},
	},
	{ // a pointer keeps its variable when the name is made again
		"const page§ = `a\n! b\n% c\npackage d\n`",
		`old§ := &@`,
		[]string{`*old§ = #`, `fmt.Println(*old§)`, `fmt.Printf("%q\n", page§)`},
	},
}
