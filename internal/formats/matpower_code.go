package formats

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const useSavecase = "load the case in MATPOWER, write it with savecase, and give that file"

// A caseMatrix describes one of a case's matrices, by the names of MATPOWER's idx_bus, idx_gen and so on.
type caseMatrix struct {
	name    string
	columns []string
	used    []string
}

var (
	busMatrix = &caseMatrix{
		"bus",
		strings.Fields("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
		strings.Fields("BUS_I BUS_TYPE PD"),
	}
	genMatrix = &caseMatrix{
		"gen",
		strings.Fields(`GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX
			RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN`),
		strings.Fields("GEN_BUS PG GEN_STATUS"),
	}
	branchMatrix = &caseMatrix{
		"branch",
		strings.Fields(`F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX
			PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX`),
		strings.Fields("F_BUS T_BUS BR_STATUS RATE_A"),
	}
	dclineMatrix = &caseMatrix{
		"dcline",
		strings.Fields("F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1"),
		strings.Fields("F_BUS T_BUS BR_STATUS PMIN PMAX"),
	}
	caseMatrices = []*caseMatrix{busMatrix, genMatrix, branchMatrix, dclineMatrix}

	// Nearly every case has these, and leaving them out needs no warning.
	economicMatrices = []string{"gencost", "dclinecost", "areas"}
)

// place is a column's number, from 1, or 0 for a name that the matrix lacks.
func (c *caseMatrix) place(name string) int { return slices.Index(c.columns, name) + 1 }

// spares reports whether an index such as ":, [BR_R BR_X]" surely leaves the used columns alone.
func (c *caseMatrix) spares(index snippet) bool {
	dimensions := slices.Collect(index.split(","))
	if len(dimensions) != 2 {
		return false
	}
	columns := dimensions[1]
	if body, ok := columns.matrixBody(); ok {
		columns = body
	}
	number := func(text string) int {
		if n, err := strconv.Atoi(text); err == nil {
			return n
		}
		return c.place(strings.TrimPrefix(text, "c.")) // idx_dcline returns a struct, by custom called c
	}
	for item := range columns.split(" \t,;") {
		firstText, lastText, isRange := strings.Cut(item.text, ":")
		if !isRange {
			lastText = firstText
		}
		first, last := number(firstText), number(lastText)
		isHit := func(name string) bool { return first <= c.place(name) && c.place(name) <= last }
		if first < 1 || last < 1 || strings.ContainsAny(item.text, "+-") || slices.ContainsFunc(c.used, isHit) {
			return false
		}
	}
	return true
}

var (
	caseFunction = regexp.MustCompile(`^function\s*(?:\[\s*(\w+)\s*\]|\s(\w+)|\[[\w\s,]*\])\s*=`)
	firstWord    = regexp.MustCompile(`^\w+`)
	parentheses  = regexp.MustCompile(`\([^()]*\)`)
	variableName = regexp.MustCompile(`[A-Za-z][\w.]*`)
	// These set up a case or switch on an extension, and leave its matrices alone.
	harmlessValue = regexp.MustCompile(`^toggle_\w+\(\s*\w+\s*,\s*'  '\s*\)$`)
	emptyValue    = regexp.MustCompile(`^(struct(\(\s*\))?|\[\s*\])$`)
)

// A caseCode finds the matrices of a case file without running it, and refuses code that would change them.
type caseCode struct {
	src       *source
	prefix    string // "mpc.", or nothing in version 1 of the format
	matrices  map[*caseMatrix]snippet
	ignored   []string // the other matrices, which may hold equipment
	depth     int      // of if, for and the like
	hasBegun  bool
	hasEnded  bool
	mayReturn bool // a return under a condition makes all that follows conditional
}

func findCaseMatrices(src *source) (*caseCode, error) {
	code := snippet{text: blankMATLAB(src.text)}
	c := &caseCode{src: src, matrices: map[*caseMatrix]snippet{}}
	if strings.Contains(code.text, "mpc.") {
		c.prefix = "mpc."
	}
	for statement := range code.split(";,\n") {
		if err := c.read(statement); err != nil || c.hasEnded {
			return c, err
		}
		c.hasBegun = true
	}
	return c, nil
}

func (c *caseCode) read(statement snippet) error {
	text := statement.text
	if strings.Count(text, "[")+strings.Count(text, "{") > strings.Count(text, "]")+strings.Count(text, "}") {
		return c.src.errorf(c.src.lineAt(statement.offset), "the bracket that opens here is never closed; %s, or else add the ]", cutShort)
	}
	switch firstWord.FindString(text) {
	case "function":
		c.hasEnded = c.hasBegun
		if match := caseFunction.FindStringSubmatch(text); match != nil && !c.hasBegun {
			c.prefix = strings.TrimPrefix(match[1]+match[2]+".", ".")
		}
		return nil
	case "return":
		c.hasEnded, c.mayReturn = c.depth == 0, true
	case "if", "for", "while", "switch", "try":
		c.depth++
	case "end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch":
		c.depth = max(0, c.depth-1)
	case "eval", "evalin", "assignin", "load", "run":
		return c.refuse(statement, "may change the case")
	}
	if target, value, ok := statement.assignment(); ok {
		return c.readAssignment(statement, target, value)
	}
	return nil
}

func (c *caseCode) readAssignment(statement, target, value snippet) error {
	const longestTarget = 1000
	if len(target.text) > longestTarget {
		return c.refuse(statement, "cannot be followed")
	}
	// What stands in parentheses is only read.
	written := target.text
	for parentheses.MatchString(written) {
		written = parentheses.ReplaceAllString(written, " ")
	}
	for _, name := range variableName.FindAllString(written, -1) {
		if name+"." == c.prefix || name == c.prefix {
			if !harmlessValue.MatchString(value.text) && (len(c.matrices) > 0 || !emptyValue.MatchString(value.text)) {
				return c.refuse(statement, "computes the case")
			}
		}
		for _, matrix := range caseMatrices {
			if name == c.prefix+matrix.name {
				return c.assign(matrix, statement, target, value)
			}
		}
	}
	name, isField := strings.CutPrefix(target.text, c.prefix)
	if body, _ := value.matrixBody(); isField && body.text != "" && name == firstWord.FindString(name) && !slices.Contains(economicMatrices, name) {
		c.ignored = append(c.ignored, target.text)
	}
	return nil
}

func (c *caseCode) assign(matrix *caseMatrix, statement, target, value snippet) error {
	name := c.prefix + matrix.name
	index, isFirst := strings.CutPrefix(target.text, name)
	index = strings.TrimSpace(index)
	body, isLiteral := value.matrixBody()
	switch {
	case isFirst && index == "" && isLiteral && c.depth == 0 && !c.mayReturn:
		c.matrices[matrix] = body
		return nil
	case isFirst && strings.HasPrefix(index, "(") && strings.HasSuffix(index, ")"):
		deletes := isLiteral && body.text == ""
		if !deletes && matrix.spares(snippet{text: index[1 : len(index)-1]}) {
			return nil
		}
	}
	return c.refuse(statement, "rewrites values of "+name+" that are needed")
}

func (c *caseCode) refuse(statement snippet, deed string) error {
	line := c.src.lineAt(statement.offset)
	return c.src.errorf(line, "the code %s %s, and balflowctl does not run MATLAB; %s", quote(c.src.lineText(line)), deed, useSavecase)
}
