// Package guard turns a panic in a user's function into an error.
package guard

import "fmt"

// Recover, when deferred, sets *err if there is a panic. The subject names what panicked.
func Recover(err *error, subject string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s panicked: %v", subject, cause)
	}
}
