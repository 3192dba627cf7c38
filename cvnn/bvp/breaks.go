package bvp

import (
	"math"
	"math/cmplx"
	"slices"
)

// span is a range of a piece, in shares of the way along.
type span struct{ low, high float64 }

func (s span) width() float64 { return s.high - s.low }

func (s span) at(share float64) float64 {
	if share == 1 {
		return s.high
	}
	return s.low + share*s.width()
}

// mostSpans bounds what one piece is cut into. A function with more breaks, such as a table of
// measurements, is fitted as it is, and the boundary error tells how well.
const mostSpans = 32

// windows is how many parts of a span are searched for breaks, with a dozen samples in each.
const windows = 1000

// smoothSpans cuts spans wherever f has a jump, a kink or a jump in its curvature. The rounding
// is that of a point, as a share of the piece.
func smoothSpans(f func(float64) complex128, spans []span, rounding float64) []span {
	cut := slices.Clone(spans)
	for i := 0; i < len(cut); {
		gap, found := findBreak(f, cut[i], rounding)
		switch {
		case !found:
			i++
		case len(cut) >= mostSpans:
			return spans
		default:
			cut = slices.Replace(cut, i, i+1, span{cut[i].low, gap.low}, span{gap.high, cut[i].high})
		}
	}
	return cut
}

// closeGaps makes neighbours meet, unless rounding alone parts them, as at a jump.
func closeGaps(spans []span) []span {
	for i := 1; i < len(spans); i++ {
		if gap := (span{spans[i-1].high, spans[i].low}); gap.width() > 1e-13 {
			spans[i-1].high, spans[i].low = gap.at(0.5), gap.at(0.5)
		}
	}
	return spans
}

// findBreak follows f's roughness into ever smaller ranges. A smooth function's is soon gone.
func findBreak(f func(float64) complex128, whole span, rounding float64) (gap span, found bool) {
	const narrow = 1e-4 // of a piece: roughness that lasts to this width is a break
	spread, size, first := 0.0, 0.0, f(whole.at(0.5001))
	for i := range 4 * windows {
		v := f(whole.at((float64(i) + 0.43) / (4 * windows)))
		spread, size = max(spread, cmplx.Abs(v-first)), max(size, cmplx.Abs(v))
	}
	noise := (1e-10+1e3*rounding)*spread + 1e-12*size
	for i := range windows {
		gap = span{whole.at(max(float64(i)-0.21, 1e-7) / windows), whole.at(min(float64(i)+1.17, windows-1e-7) / windows)}
		for rough := roughness(f, gap); rough > noise && gap.width() > 1e-14; {
			left, right := span{gap.low, gap.at(0.6)}, span{gap.at(0.4), gap.high}
			a, b := roughness(f, left), roughness(f, right)
			if gap, rough = left, a; b > a {
				gap, rough = right, b
			}
		}
		if gap.width() < narrow*whole.width() && gap.low > whole.low+narrow && gap.high < whole.high-narrow {
			return gap, true
		}
	}
	return gap, false
}

// roughness returns the largest eighth difference over a range.
func roughness(f func(float64) complex128, s span) (largest float64) {
	var v [12]complex128
	for i := range v {
		v[i] = f(s.at(float64(i) / float64(len(v)-1)))
	}
	for order := 1; order <= 8; order++ {
		for i := range len(v) - order {
			v[i] = v[i+1] - v[i]
		}
	}
	for _, d := range v[:len(v)-8] {
		largest = max(largest, math.Abs(real(d)), math.Abs(imag(d)))
	}
	return largest
}
