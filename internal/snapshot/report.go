package snapshot

import (
	"encoding/json"
	"os"
	"path/filepath"
	"time"
)

// The kernel and a cell's program talk through these files, in the folder of the chunks.
const (
	IndexFile   = "index.json"  // an Index, from the kernel
	ReportFile  = "report.json" // a Report, from the program as it ends
	ProcessFile = "process"     // the program's process number, as it starts
)

// Report is how a cell ended.
type Report struct {
	Finished      bool
	Index         *Index           // the values at its end, at its failure, or after its last long statement
	Made, Changed []string         // the variables, up to then
	Results       []map[string]any // the forms of its last expression, by MIME type
	Elapsed       time.Duration    // by its statements
	Failure       string
	Calls         []Call // that led to the failure, innermost first
}

// Call is a frame of a stack.
type Call struct {
	Function, File string
	Line           int
}

// WriteJSON writes one of those files.
func WriteJSON(dir, name string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	path := filepath.Join(dir, name) // it is whole even if the program dies here
	if err := os.WriteFile(path+".new", text, 0o600); err != nil {
		return withoutPath(err)
	}
	return os.Rename(path+".new", path)
}

// ReadJSON reads one.
func ReadJSON(dir, name string, value any) error {
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return withoutPath(err)
	}
	return json.Unmarshal(text, value)
}
