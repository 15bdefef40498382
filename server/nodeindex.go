package server

import "github.com/balflow/balflow/internal/wire"

// A nodeIndex finds a node's position by its id.
type nodeIndex struct {
	// byNumber serves the ids that are small whole numbers, as in most file formats, with no hashing.
	// It holds position + 1, so that 0 is no node.
	byNumber []int32
	byText   map[string]int32
	expected int // how many nodes to make byText for
	ids      wire.Texts
}

func (x *nodeIndex) find(id []byte) (position int, found bool) {
	if number, ok := x.number(id); ok {
		return int(x.byNumber[number]) - 1, x.byNumber[number] != 0
	}
	p, found := x.byText[string(id)]
	return int(p), found
}

// add records a new id, and returns a copy of it that does not keep the request in memory.
func (x *nodeIndex) add(id []byte, position int) string {
	kept := x.ids.Keep(id)
	if number, ok := x.number(id); ok {
		x.byNumber[number] = int32(position + 1)
		return kept
	}
	if x.byText == nil {
		x.byText = make(map[string]int32, max(x.expected-position, 0))
	}
	x.byText[kept] = int32(position)
	return kept
}

// number reads an id that is an index of byNumber in its one plain spelling: "7" is, and "07" is not.
func (x *nodeIndex) number(id []byte) (number int, ok bool) {
	if len(id) == 0 || len(id) > 9 || id[0] == '0' && len(id) > 1 {
		return 0, false
	}
	for _, c := range id {
		if c < '0' || c > '9' {
			return 0, false
		}
		number = 10*number + int(c-'0')
	}
	return number, number < len(x.byNumber)
}
