package wire

import "strings"

const textBlockBytes = 4096

// Texts makes strings of a message's bytes. They share blocks, so that each is not an allocation, and do not
// keep the message in memory.
type Texts struct{ block strings.Builder }

// Keep returns a copy of text.
func (t *Texts) Keep(text []byte) string {
	if t.block.Cap()-t.block.Len() < len(text) {
		t.block.Reset()
		t.block.Grow(max(len(text), textBlockBytes))
	}
	t.block.Write(text)
	return t.block.String()[t.block.Len()-len(text):]
}
