package holomorphic

import "example.com/cvnnlab/cvnn/internal/linalg"

// field is a small matrix for each sample of a block.
type field struct {
	all        linalg.Rows
	rows, cols int
}

func (f *field) index(j, b int) int    { return b*f.rows + j }
func (f *field) col(b int) linalg.Rows { return f.all.Slice(b*f.rows, f.rows) }
func (f *field) row(j int) linalg.Rows { return f.all.Every(j, f.rows, f.cols) }
func (f *field) diagonal() linalg.Rows { return f.all.Every(0, f.rows+1, f.rows) }

// kind names a family of fields, each indexed by a pair of layers p ≤ q.
type kind int

const (
	// gamma is the theorem's γ for p = q. For p < q it couples the units of two layers alike.
	gamma kind = iota
	// psiTheta is ψ + θ, likewise.
	psiTheta
	// reach is conj(∂x_a/∂net_j) for a unit j of layer p and the output a of layer q.
	reach
	kinds
)

// secondOrder is the part of a block that Hessians need.
type secondOrder struct {
	fields        [kinds][]field
	left, scratch linalg.Rows
	packed        linalg.Packed
}

// field returns the field of a kind between layers p and q, which starts as zeros.
func (b *block) field(k kind, p, q int) *field {
	if b.second.fields[k] == nil {
		b.second.fields[k] = make([]field, len(b.layers)*len(b.layers))
	}
	f := &b.second.fields[k][p*len(b.layers)+q]
	if f.rows == 0 {
		rows, cols := b.layers[p].Units, b.layers[q].Units
		*f = field{b.NewRows(rows * cols), rows, cols}
	}
	return f
}

// pullLeft carries a field's first index from layer p+1 down to layer p:
//
//	F_jb = conj(g'_j) Σ_η conj(w_ηj) F_ηb
func (b *block) pullLeft(k kind, w []complex128, p, q int) *field {
	dst, src := b.field(k, p, q), b.field(k, p+1, q)
	for c := range dst.cols {
		col := dst.col(c)
		col.Combine(b.layers[p+1].Weights(w).H(), src.col(c))
		col.MulConj(b.layers[p].g[1], col)
	}
	return dst
}

// recurseGamma computes γ of Theorem 4.1 from the top down to layer lowest:
//
//	γ_jb = |g'_j|² δ_jb                                       at the top
//	γ_jb = conj(g'_j) g'_b Σ_η Σ_β conj(w_ηj) γ_ηβ w_βb       below it
func (b *block) recurseGamma(w []complex128, lowest int) {
	top := len(b.layers) - 1
	b.field(gamma, top, top).diagonal().MulConj(b.top().g[1], b.top().g[1])
	for p := top - 1; p >= lowest; p-- {
		half, dst := b.pullLeft(gamma, w, p, p+1), b.field(gamma, p, p)
		for j := range dst.rows {
			row := dst.row(j)
			row.Combine(b.layers[p+1].Weights(w).T(), half.row(j))
			row.Mul(b.layers[p].g[1], row)
		}
	}
}

// recursePsiTheta computes ψ + θ of Theorem 4.1 from the top down to layer lowest:
//
//	ψ_jb = conj(g'_j g'_b) Σ_η Σ_β conj(w_ηj) (ψ + θ)_ηβ conj(w_βb),   and 0 at the top
//	θ_jb = conj(g''_j) δ_jb Σ_η conj(w_ηj) E_η,                        with y - d for the sum at the top
//
// The theorem as printed lacks the conjugate on w in θ; Appendix A has it.
func (b *block) recursePsiTheta(w []complex128, lowest int) {
	top := len(b.layers) - 1
	b.field(psiTheta, top, top).diagonal().MulConj(b.top().g[2], b.top().sum)
	for p := top - 1; p >= lowest; p-- {
		l := &b.layers[p]
		half, dst := b.pullLeft(psiTheta, w, p, p+1), b.field(psiTheta, p, p)
		for j := range dst.rows {
			row := dst.row(j)
			row.Combine(b.layers[p+1].Weights(w).H(), half.row(j))
			row.MulConj(l.g[1], row)
		}
		dst.diagonal().AddMulConj(l.g[2], l.sum)
	}
}

// recurseAcross extends the fields of neighbouring layers, which the recursions above leave
// behind, to layers further apart.
func (b *block) recurseAcross(k kind, w []complex128) {
	for q := 2; q < len(b.layers); q++ {
		for p := q - 2; p >= 0; p-- {
			b.pullLeft(k, w, p, q)
		}
	}
}

// recurseReach computes reach for every hidden layer and those below it.
func (b *block) recurseReach(w []complex128) {
	for q := range len(b.layers) - 1 {
		own := b.field(reach, q, q).diagonal()
		own.Copy(b.layers[q].g[1])
		own.Conj()
		for p := q - 1; p >= 0; p-- {
			b.pullLeft(reach, w, p, q)
		}
	}
}
