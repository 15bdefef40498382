package formats

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/balflow/balflow/solver"
)

func TestNumbersAndTheirSumsAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	digits := func(most int) string { return fmt.Sprintf("%020d", random.Uint64())[19-random.IntN(most):] }
	var (
		got  sum
		want big.Rat
	)
	for range 5000 {
		text := []string{"", "-"}[random.IntN(2)] + digits(12) + "." + digits(9)
		n, err := parseNumber(text)
		written, _ := new(big.Rat).SetString(text)
		if err != nil || n.Rat().Cmp(written) != 0 {
			t.Fatalf("%s is read as %s, with the error %v", text, n, err)
		}
		got.add(n)
		want.Add(&want, written)
	}
	if total, err := got.total(); err != nil || total.Rat().Cmp(&want) != 0 {
		t.Errorf("the sum is %s, with the error %v, want %s", total, err, &want)
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0", "-0.0", "1.", ".5", "-", "1.2.3", "999999999999999", "0.0000000000001", "1\x002"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := parseShort(text, '.')
		if want, err := solver.ParseNumber(text); ok && (err != nil || got.String() != want.String()) {
			t.Errorf("the short cut reads %s, and the solver %s with the error %v", got, want, err)
		}
	})
}
