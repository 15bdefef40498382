package formats

import (
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/balflow/balflow/solver"
)

// Options are the input flags, as typed. The zero value suits most files.
type Options struct {
	Format          string // one of Names(); empty goes by the content
	Supplies        string // the path of a node table, TNTP trips or a GasLib scenario
	DefaultCapacity string // for arcs with none
	Undirected      bool   // makes every arc two-way
	Columns         string // "tail=A,capacity=B", for tables and JSON
	Origin          string // the TNTP zone whose departures are taken
	Destination     string // the TNTP zone whose arrivals are taken
	Decimal         string // "point" or "comma", for tables; empty goes by the numbers
	Encoding        string // of files that are not Unicode; empty means Windows-1252
	Stdin           io.Reader
}

// settings are Options that have been checked.
type settings struct {
	Options
	format          *format
	defaultCapacity *solver.Number
	columns         map[field]string
	decimal         decimalMark
	codePage        encoding.Encoding
}

func (o Options) parse() (*settings, error) {
	s := &settings{Options: o, format: formatNamed(o.Format)}
	if s.format == nil && o.Format != "" && o.Format != "auto" {
		return nil, usagef("--format %s is unknown; choose one of %s", quote(o.Format), strings.Join(Names(), ", "))
	}
	if o.DefaultCapacity != "" {
		capacity, err := parseNumber(o.DefaultCapacity)
		if err != nil {
			return nil, usagef("--default-capacity %v", err)
		}
		if capacity.Float64() < 0 {
			return nil, usagef("--default-capacity %s is negative; use 0 to close the arcs or inf to leave them unlimited", capacity)
		}
		s.defaultCapacity = &capacity
	}
	var known bool
	if s.decimal, known = map[string]decimalMark{"": 0, "point": '.', "comma": ','}[o.Decimal]; !known {
		return nil, usagef("--decimal %s is unknown; choose point or comma", quote(o.Decimal))
	}
	var err error
	if o.Encoding != "" {
		if s.codePage, err = htmlindex.Get(o.Encoding); err != nil {
			return nil, usagef("--encoding %s is unknown; use a name such as windows-1250, macintosh or shift_jis", quote(o.Encoding))
		}
	}
	s.columns, err = parseColumns(o.Columns)
	return s, err
}

func parseColumns(text string) (map[field]string, error) {
	columns := map[field]string{}
	if text == "" {
		return columns, nil
	}
	known := fieldNames[:renamableFields]
	for pair := range strings.SplitSeq(text, ",") {
		name, column, _ := strings.Cut(pair, "=")
		f := field(slices.Index(known, strings.ToLower(trim(name))))
		switch {
		case trim(column) == "":
			return nil, usagef("--columns %s is not FIELD=NAME; write it like --columns tail=Start,capacity=Limit", quote(pair))
		case f < 0:
			return nil, usagef("--columns has no field %s; write FIELD=NAME, where FIELD is one of %s", quote(name), strings.Join(known, ", "))
		case columns[f] != "":
			return nil, usagef("--columns names the %s twice; keep one", f)
		}
		columns[f] = trim(column)
	}
	return columns, nil
}
