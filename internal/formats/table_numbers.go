package formats

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/width"

	"github.com/balflow/balflow/solver"
)

// A decimalMark is '.' or ',', or 0 where it is not known.
type decimalMark byte

func (d decimalMark) String() string {
	if d == ',' {
		return "comma"
	}
	return "point"
}

func (d decimalMark) other() decimalMark { return '.' + ',' - d }

var (
	typography = strings.NewReplacer("−", "-", "–", "-", "∞", "inf", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")

	// What follows the sign of a number that is not plain, by its decimal mark.
	numberShapes = map[decimalMark]*regexp.Regexp{
		'.': regexp.MustCompile(`^(\d*\.\d*([eE][-+]?\d+)?|[1-9]\d{0,2}((,\d{3})+|( \d{3})+|(,\d\d)+,\d{3})(\.\d*)?)$`),
		',': regexp.MustCompile(`^(\d*,\d*([eE][-+]?\d+)?|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+)(,\d*)?)$`),
	}
)

// A cellNumber is a number as spreadsheets write it, respelled for parseNumber under each decimal mark. A reading
// is empty if the cell rules that mark out.
type cellNumber struct{ withPoint, withComma string }

func readCell(cell string) cellNumber {
	text := cell
	if !isASCII(text) || strings.Contains(text, "'") {
		text = typography.Replace(width.Fold.String(text))
	}
	sign, digits := splitSign(text)
	if !strings.ContainsAny(digits, "., ") || strings.Contains(digits, "/") || len(digits) > solver.MaxNumberBytes {
		return cellNumber{sign + digits, sign + digits}
	}
	// The usual case is spared the regular expressions.
	if at := strings.IndexAny(digits, ".,"); at > 0 && isDigits(digits[:at]) && isDigits(digits[at+1:]) && (len(digits[at+1:]) != 3 || at > 3) {
		if digits[at] == ',' {
			return cellNumber{withComma: sign + digits[:at] + "." + digits[at+1:]}
		}
		return cellNumber{withPoint: sign + digits}
	}
	reading := func(mark decimalMark) string {
		if !numberShapes[mark].MatchString(digits) {
			return ""
		}
		return sign + strings.Map(func(r rune) rune {
			switch r {
			case rune(mark):
				return '.'
			case rune(mark.other()), ' ':
				return -1
			}
			return r
		}, digits)
	}
	return cellNumber{reading('.'), reading(',')}
}

// splitSign knows the negative numbers of accountants, (5) and 5-.
func splitSign(text string) (sign, digits string) {
	switch last := len(text) - 1; {
	case last < 1:
	case text[0] == '-':
		return "-", text[1:]
	case text[0] == '+' && text[1] != '-':
		return "", text[1:]
	case text[0] == '(' && text[last] == ')':
		return "-", text[1:last]
	case text[last] == '-':
		return "-", text[:last]
	}
	return "", text
}

func (c cellNumber) with(mark decimalMark) string {
	if mark == ',' {
		return c.withComma
	}
	return c.withPoint
}

// spell is a reading for a message, in which 1.2 is clearer than 1.200.
func (c cellNumber) spell(mark decimalMark) string {
	if n, err := parseNumber(c.with(mark)); err == nil {
		return n.String()
	}
	return c.with(mark)
}

// shows returns the only decimal mark under which the cell is a number, or 0.
func (c cellNumber) shows() decimalMark {
	switch {
	case c.withPoint != "" && c.withComma == "":
		return '.'
	case c.withPoint == "" && c.withComma != "":
		return ','
	}
	return 0
}

// tableNumbers reads the numbers in some columns of a table, all with one decimal mark.
type tableNumbers struct {
	table    *table
	places   []int
	warnings *warnings
	hint     decimalMark // what a related table showed
	mark     decimalMark
	reason   string // for the mark, as the end of a sentence
}

func newTableNumbers(t *table, w *warnings, places ...int) *tableNumbers {
	return &tableNumbers{table: t, places: places, warnings: w, mark: t.decimal, reason: "--decimal says so"}
}

func (n *tableNumbers) parse(line int, cell string) (solver.Number, error) {
	if short, ok := parseShort(cell, n.mark); ok {
		return short, nil
	}
	c := readCell(cell)
	if n.mark == 0 && c.withPoint != c.withComma && !n.learn(line, cell) {
		if err := n.settle(line, cell, c); err != nil {
			return solver.Number{}, err
		}
	}
	if shown := c.shows(); shown != 0 && shown != n.mark {
		return solver.Number{}, fmt.Errorf("%s does not fit the decimal %s that is used here (%s); write all the numbers one way", quote(cell), n.mark, n.reason)
	}
	number, err := parseNumber(c.with(n.mark))
	if err != nil {
		_, asWritten := parseNumber(cell) // quotes the user's own spelling
		err = cmp.Or(asWritten, err)
	}
	return number, err
}

// learn takes the decimal mark from a cell that shows it.
func (n *tableNumbers) learn(line int, cell string) bool {
	if n.mark = readCell(cell).shows(); n.mark != 0 {
		n.reason = fmt.Sprintf("line %d has %s", line, quote(cell))
	}
	return n.mark != 0
}

// settle finds the decimal mark for a cell such as 1,200: from the rest of the table, or else from the habits of
// the programs that use its separator.
func (n *tableNumbers) settle(line int, cell string, c cellNumber) error {
	_ = n.table.eachRow(new(warnings), func(line int, cells []string) error { // a fault is met again, in its turn
		for _, place := range n.places {
			if n.learn(line, cellAt(cells, place)) {
				return io.EOF
			}
		}
		return nil
	})
	commas, hasPoint := n.table.separator == ',', strings.Contains(cell, ".")
	switch {
	case n.mark != 0:
		return nil
	case n.hint != 0:
		n.mark = n.hint
	case commas || hasPoint && n.table.separator != ';':
		n.mark = '.'
	default:
		return fmt.Errorf("%s could be %s or %s; choose with --decimal point or --decimal comma", quote(cell), c.spell('.'), c.spell(','))
	}
	n.reason = "it was assumed"
	n.warnings.add("DECIMAL_MARK_ASSUMED", "%s on line %d of %s was read as %s; if it is %s, give --decimal %s",
		quote(cell), line, n.table.name(), c.spell(n.mark), c.spell(n.mark.other()), n.mark.other())
	return nil
}

// parseCoordinate takes either mark for the decimal one, since coordinates are not written in thousands.
func parseCoordinate(cell string) (solver.Number, error) {
	return parseNumber(strings.Replace(typography.Replace(cell), ",", ".", 1))
}
