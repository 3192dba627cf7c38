// Package cell turns a notebook's cells into Go programs whose top-level variables last.
//
// A Session holds the declarations so far and the index of the kept values. Compile makes a
// program in four steps:
//
//   - statements.go gathers what the cell runs: its statements, or its var, init and main.
//   - variables.go checks those as the body of a function, which gives the variables' types.
//   - rewrite.go has the body publish each variable that it makes through a package-level pointer.
//   - link.go adds the declarations that the body reaches, and emit.go writes them out. They reach
//     variables through those pointers, and their function values are ones that can be kept.
//
// A pointer is nil until its variable is loaded or made, and using it then fails the cell. So no
// step has to know which functions will run.
//
// Names of our own making hold the letter ʹ, and Plain takes it out of messages.
package cell
