package formats

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"unicode"
	"unicode/utf16"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/solver"
)

// WriteJSON prints a network in its protojson form, a node or an arc to a line. Unlike the output of the
// protojson package, the bytes are the same in every build.
func WriteJSON(w io.Writer, network *balflowv1.Network) error {
	out := jsonWriter{bufio.NewWriterSize(w, 64<<10)}
	out.raw("{\n")
	if network.GetName() != "" {
		out.text(`  "name": `, network.GetName())
		out.raw(",\n")
	}
	writeList(out, "nodes", network.GetNodes(), out.node)
	out.raw(",\n")
	writeList(out, "arcs", network.GetArcs(), out.arc)
	out.raw("\n}\n")
	return out.Flush()
}

// A jsonWriter leaves errors to Flush, which reports the first.
type jsonWriter struct{ *bufio.Writer }

func (out jsonWriter) raw(text string) { _, _ = out.WriteString(text) }

func writeList[T any](out jsonWriter, key string, items []T, write func(T)) {
	out.raw(`  "` + key + `": [`)
	for i, item := range items {
		if i > 0 {
			out.raw(",")
		}
		out.raw("\n    {")
		write(item)
		out.raw("}")
	}
	out.raw("\n  ]")
}

func (out jsonWriter) node(n *balflowv1.Node) {
	out.text(`"id": `, n.GetId())
	if n.GetSupply() != 0 {
		out.number(`, "supply": `, n.GetSupply())
	}
	out.text(`, "exact_supply": `, n.GetExactSupply())
	if p := n.GetPosition(); p != nil {
		out.number(`, "position": {"x": `, p.GetX())
		out.number(`, "y": `, p.GetY())
		out.raw("}")
	}
}

func (out jsonWriter) arc(a *balflowv1.Arc) {
	out.text(`"tail": `, a.GetTail())
	out.text(`, "head": `, a.GetHead())
	if a.Capacity != nil {
		out.number(`, "capacity": `, a.GetCapacity())
	}
	out.text(`, "exact_capacity": `, a.GetExactCapacity())
	if a.GetUndirected() {
		out.raw(`, "undirected": true`)
	}
	out.text(`, "id": `, a.GetId())
}

func (out jsonWriter) number(prefix string, value float64) {
	out.raw(prefix)
	if math.IsInf(value, 1) {
		out.raw(`"Infinity"`)
	} else {
		out.raw(solver.Float(value).String())
	}
}

// text writes nothing for an empty value. It escapes all that a terminal would not show as itself.
func (out jsonWriter) text(prefix, value string) {
	if value == "" {
		return
	}
	out.raw(prefix)
	out.raw(`"`)
	for _, r := range value {
		switch {
		case r == '"' || r == '\\':
			out.raw(`\` + string(r))
		case unicode.IsPrint(r):
			_, _ = out.WriteRune(r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(out, `\u%04x`, unit)
			}
		}
	}
	out.raw(`"`)
}
