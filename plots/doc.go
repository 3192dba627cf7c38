// Package plots draws figures with gonum/plot, and does all display in GoNB notebooks.
//
// [Bode], [Smith], [Spectrum], [Histogram] and [Fit] serve an analysis, and [New] starts any other
// figure. docs/figures.md lists them all.
//
// One call makes a [Figure]; [Show] displays it and [Figure.Save] writes it. A figure made from
// bad input carries its error to those two. [Auto], [Train] and [Run] show live progress, and
// [Must] and [Check] fail a cell with a plain message.
//
// Outside a notebook, tables and progress print as text, and figures are saved to files.
package plots
