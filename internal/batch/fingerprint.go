package batch

// A fingerprint covers what the solver is asked, not the files that it came from. So a changed companion file or input
// flag counts, and a moved file or an edited comment does not. The encoding is spelled out here because it is part of
// the folder's format, and protobuf's may differ from one build to the next.

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

type digest [sha256.Size]byte

// An encoding has values of fixed size, or with their length first, so that no two lists of them look alike.
type encoding []byte

func (e encoding) int(n int64) encoding   { return binary.AppendVarint(e, n) }
func (e encoding) text(s string) encoding { return append(e.int(int64(len(s))), s...) }
func (e encoding) float(x float64) encoding {
	return binary.BigEndian.AppendUint64(e, math.Float64bits(x))
}

func (e encoding) bool(b bool) encoding {
	if b {
		return append(e, 1)
	}
	return append(e, 0)
}

// digestNetwork leaves out the name and the positions, which are in no result.
func digestNetwork(network *balflowv1.Network) digest {
	const flushBytes = 4 << 10
	hash := sha256.New()
	e := make(encoding, 0, 2*flushBytes).int(int64(len(network.GetNodes())))
	add := func(longer encoding) {
		if e = longer; len(e) >= flushBytes {
			hash.Write(e)
			e = e[:0]
		}
	}
	for _, node := range network.GetNodes() {
		add(e.text(node.GetId()).float(node.GetSupply()).text(node.GetExactSupply()))
	}
	for _, arc := range network.GetArcs() {
		add(e.text(arc.GetId()).text(arc.GetTail()).text(arc.GetHead()).
			float(arc.GetCapacity()).text(arc.GetExactCapacity()).bool(arc.GetUndirected()))
	}
	hash.Write(e)
	return digest(hash.Sum(nil))
}

// without returns the digest of the network with an arc closed, at no cost for the other arcs.
func (d digest) without(arc int) digest {
	return sha256.Sum256(encoding(nil).int(-1).text(string(d[:])).int(int64(arc)))
}

func (p *problem) fingerprint(jobName string) string {
	o := p.options
	balance := o.GetBalance()
	if isStrict(balance) {
		balance = balflowv1.Balance_BALANCE_STRICT
	}
	sum := sha256.Sum256(encoding(nil).text(jobName).text(string(p.digest[:])).bool(o.GetExact()).int(int64(balance)).
		bool(o.MaxIterations != nil).int(int64(o.GetMaxIterations())).
		bool(o.MinRatio != nil).float(o.GetMinRatio()).int(int64(o.GetTimeLimit().AsDuration())))
	return hex.EncodeToString(sum[:])
}
