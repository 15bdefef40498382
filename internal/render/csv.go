package render

import (
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/balflow/balflow/internal/safetext"
)

func writeCSV(out io.Writer, a *answer) error {
	header := "arc,id,tail,head,capacity,flow,ratio,iteration"
	if a.Exact {
		header += ",exact_flow,exact_ratio"
	}
	if _, err := io.WriteString(out, header+"\n"); err != nil {
		return err
	}
	return writeRows(out, len(a.Flows), a.appendCSVRow)
}

func (a *answer) appendCSVRow(row []byte, i int, numbers *numberCache) []byte {
	arc := a.network.Arcs[i]
	row = append(strconv.AppendInt(row, int64(i), 10), ',')
	row = append(AppendCell(row, arc.GetId()), ',')
	row = append(AppendCell(row, arc.GetTail()), ',')
	row = append(AppendCell(row, arc.GetHead()), ',')
	if capacity := Capacity(arc); math.IsInf(capacity, 1) {
		row = append(row, "Infinity,"...)
	} else {
		row = append(numbers.append(row, capacity), ',')
	}
	if a.Iterations[i] < 0 {
		row = append(row, ",,"...)
	} else {
		row = append(numbers.append(row, a.Flows[i]), ',')
		row = append(numbers.append(row, a.Ratios[i]), ',')
		row = strconv.AppendInt(row, int64(a.Iterations[i]), 10)
	}
	if a.Exact {
		row = append(append(row, ','), twinAt(a.ExactFlows, i)...)
		row = append(append(row, ','), twinAt(a.ExactRatios, i)...)
	}
	return append(row, '\n')
}

// AppendCell appends a user's text, so that a spreadsheet reads one cell and runs nothing.
func AppendCell(row []byte, text string) []byte {
	if isWord(text) {
		return append(row, text...)
	}
	text = safetext.Spreadsheet(text)
	// Spreadsheets may split at semicolons and tabs too.
	if !strings.ContainsAny(text, ",;\"\t\r\n") && text == strings.TrimSpace(text) {
		return append(row, text...)
	}
	row = append(append(row, '"'), strings.ReplaceAll(text, `"`, `""`)...)
	return append(row, '"')
}

// isWord reports whether text is like most ids, which no format needs to quote or escape.
func isWord(text string) bool {
	for i := range len(text) {
		c := text[i]
		if c-'0' > 9 && (c|0x20)-'a' > 'z'-'a' && c != '_' && c != '.' && (c != '-' || i == 0) {
			return false
		}
	}
	return true
}
