package kernel

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"
)

const magicNames = "%%bash %%time %%writefile %args %cd %doc %env %goflags %help %ls %recover %reset %rm %test %who"

// cursorOf returns a request's code, and the byte at its cursor. Jupyter counts in code points.
func cursorOf(request *message) (code string, cursor int) {
	code = request.content.text("code")
	runes := []rune(code)
	return code, len(string(runes[:min(max(request.content.number("cursor_pos"), 0), len(runes))]))
}

func (k *kernel) complete(ctx context.Context, request *message) fields {
	k.warming.Wait()
	code, cursor := cursorOf(request)
	names, start := k.session.Complete(ctx, code, cursor)
	if line := code[strings.LastIndex(code[:cursor], "\n")+1 : cursor]; strings.HasPrefix(line, "%") && !strings.Contains(line, " ") {
		names = slices.DeleteFunc(strings.Fields(magicNames), func(name string) bool { return !strings.HasPrefix(name, line) })
		start = cursor - len(line)
	}
	return fields{
		"status": "ok", "matches": append([]string{}, names...), "metadata": fields{},
		"cursor_start": utf8.RuneCountInString(code[:start]), "cursor_end": utf8.RuneCountInString(code[:cursor]),
	}
}

func (k *kernel) inspect(ctx context.Context, request *message) fields {
	k.warming.Wait()
	code, cursor := cursorOf(request)
	text, data := k.session.Inspect(ctx, code, cursor), fields{}
	if text != "" {
		data["text/plain"] = text
	}
	return fields{"status": "ok", "found": text != "", "data": data, "metadata": fields{}}
}
