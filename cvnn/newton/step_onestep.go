package newton

import "fmt"

// OneStepNewton is the paper's steplength (Corollary 5.1): one Newton step on φ from μ = 0,
// underrelaxed by omega in (0, 2). The paper uses 0.5.
//
//	μ = -ω Re(gᴴΔ) / Re(Δᴴ Hww Δ + Δᴴ Hwbarw conj(Δ))
//
// It is used as it comes, so it climbs where the curvature is negative. [Safeguarded] does not.
func OneStepNewton(omega float64) Steplength { return oneStep(omega) }

type oneStep float64

func (o oneStep) String() string { return fmt.Sprintf("one-step Newton, ω = %g", float64(o)) }
func (oneStep) needs() stepNeeds { return stepNeeds{hessians: true, exact: true} }
func (o oneStep) check() error   { return checkOmega(float64(o)) }

func (o oneStep) choose(l *line) float64 {
	slope, curvature := l.parabola()
	l.omega = float64(o)
	return -l.omega * slope / curvature
}

func checkOmega(omega float64) error {
	if !(omega > 0 && omega < 2) {
		return fmt.Errorf("newton: the underrelaxation ω must lie between 0 and 2, not %g", omega)
	}
	return nil
}
