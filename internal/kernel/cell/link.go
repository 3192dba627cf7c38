package cell

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// link checks the whole program, finds the values that it loads, and writes its source.
func (c *compiler) link(p *Program, body *declaration) error {
	roots, anchors, loads := append(c.roots(), body), map[string]*declaration{}, map[string]string{}
	c.own = append(slices.Clone(c.own), body)
	var k *checked
	for count := -1; count < len(loads); { // a loaded value may hold a function that reaches more
		count = len(loads)
		var err error
		if k, err = c.check(append(roots, c.anchorsFor(symbolsOf(c.index, slices.Collect(maps.Keys(loads))...), anchors)...), true); err != nil {
			return err
		} else if err := c.complaint(k); err != nil {
			return err
		}
		for _, obj := range k.info.Uses {
			if name := c.stored[obj.Name()]; name != "" && obj.Parent() == k.pkg.Scope() {
				loads[name] = obj.Name()
			}
		}
	}
	for _, d := range c.declarations {
		if why := c.broken[d]; why != "" && (d.repeats || c.hopeless[d]) && !c.session.noticed[d] {
			c.session.noticed[d] = true
			p.Notices = append(p.Notices, fmt.Sprintf("%s no longer compiles, and is left out: %s", d.title(), why))
		}
	}

	e := &emitter{compiler: c, checked: k, made: map[string]*declaration{}, closures: map[string]string{}}
	var rest, linked, start strings.Builder
	pointers := set{}
	for _, d := range k.parts {
		switch anchor, isAnchor := strings.CutPrefix(d.text, "var _ any = "); {
		case d == c.keeper:
		case isAnchor && anchors[anchor] == d:
			linked.WriteString(anchor + ",\n")
		case c.vars[d.name()] == d || c.pointers[d.name()] == d:
			pointers[c.pointers[strings.TrimSuffix(d.name(), pointerMark)+pointerMark].text] = true
		default:
			rest.WriteString(e.declaration(d))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(e.closures)) {
		rest.WriteString(e.closures[name])
	}
	keep := c.packages.alias(keepPath, "keep")
	fmt.Fprintf(&start, "%s.Link(\n%s)\n", keep, &linked)
	for _, name := range k.localTypes() {
		namesake := "nil"
		if other, is := k.pkg.Scope().Lookup(name).(*types.TypeName); is && c.packages.spell(other.Type()) != "" && !isGeneric(other.Type()) {
			namesake = "(*" + name + ")(nil)"
		}
		fmt.Fprintf(&start, "%s.Local(%q, %s)\n", keeperName, name, namesake)
	}
	if k.readsInput() {
		start.WriteString(promptCall(keep, c.packages.alias(gonbuiPath, "gonbui")) + "\n")
	}
	for _, d := range c.declarations {
		if d.isInit() && !c.isOwn(d) && slices.Contains(k.parts, d) {
			start.WriteString(d.name() + "()\n")
		}
	}
	entries := ""
	for _, name := range slices.Sorted(maps.Keys(loads)) {
		entries += fmt.Sprintf("%q: &%s, ", name, loads[name]+pointerMark)
	}
	main := "main"
	if p.IsTest() {
		main = "init"
	}
	// The values are loaded before any declared variable is initialised, as they come first.
	source := fmt.Sprintf("%s\nvar %s = %s.Open(%q, map[string]interface{}{%s}, nil)\nfunc init() { %s }\n",
		strings.Join(slices.Sorted(maps.Keys(pointers)), "\n"), keeperName, keep, c.session.storage, entries, &start)
	source += fmt.Sprintf("func %s() { %s.Run(%s) }\n%s", main, keeperName, bodyName, &rest)
	if k.startsGoroutines() { // they could be changing a map while it is saved
		source = strings.ReplaceAll(source, checkpointCall, "")
	}
	p.Source, p.anchors, p.frozen = c.header(source, k.unnamed)+source, c.anchorsOf(k), e.made
	p.loads, p.reached = len(loads), k.parts
	return nil
}

// localTypes returns the names of the types that are declared inside functions.
func (k *checked) localTypes() (names []string) {
	for n := range ast.Preorder(k.file) {
		if spec, is := n.(*ast.TypeSpec); is && !spec.Assign.IsValid() && spec.Name.Name != "_" && !topLevel(k.info.Defs[spec.Name]) {
			names = append(names, spec.Name.Name)
		}
	}
	return names
}

func isGeneric(t types.Type) bool {
	named, is := t.(interface{ TypeParams() *types.TypeParamList })
	return is && named.TypeParams() != nil
}

func (k *checked) readsInput() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(k.info.Uses)), func(obj types.Object) bool {
		return obj.Pkg() != nil && slices.Contains([]string{"os.Stdin", "fmt.Scan", "fmt.Scanf", "fmt.Scanln"}, obj.Pkg().Path()+"."+obj.Name())
	})
}

func (k *checked) startsGoroutines() bool {
	for n := range ast.Preorder(k.file) {
		if _, starts := n.(*ast.GoStmt); starts {
			return true
		}
	}
	return false
}
