package formats

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// An Error reports bad input: a file that is missing, malformed or past a limit, or a wrong option.
type Error struct {
	File    string // empty for a wrong option
	Line    int    // from 1; 0 where no one line is at fault
	Message string
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Message
	case e.Line == 0:
		return e.File + ": " + e.Message
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, e.Message)
}

func usagef(format string, args ...any) error {
	return &Error{Message: fmt.Sprintf(format, args...)}
}

// cutShort ends the message about a file that stops too soon.
const cutShort = "the file seems cut short, so download or save it again"

// quote sets off a user's text in a message, on one line and at a readable length.
func quote(text string) string {
	const longest = 60
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return strconv.Quote(text)
}

const longestList = 12

func quoteAll(texts []string) string {
	var quoted []string
	for _, text := range texts[:min(len(texts), longestList)] {
		quoted = append(quoted, quote(text))
	}
	if len(texts) > longestList {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}

// warnings keep one entry per code: the words of the first occurrence, and how many there were.
type warnings []*balflowv1.Warning

func (w *warnings) add(code, format string, args ...any) {
	if !w.again(code) {
		*w = append(*w, &balflowv1.Warning{Code: code, Message: fmt.Sprintf(format, args...), Count: 1})
	}
}

// again counts one more occurrence of code, if there has been one. It spares a loop the making of a message.
func (w warnings) again(code string) bool {
	i := slices.IndexFunc(w, func(warning *balflowv1.Warning) bool { return warning.Code == code })
	if i >= 0 {
		w[i].Count++
	}
	return i >= 0
}

// merge makes the warnings of several files into one per code, and leaves its arguments as they were.
func merge(lists ...warnings) []*balflowv1.Warning {
	var merged []*balflowv1.Warning
	byCode := map[string]*balflowv1.Warning{}
	for _, warning := range slices.Concat(lists...) {
		message := warning.Message
		if warning.Count > 1 {
			message += fmt.Sprintf(" (and %d more)", warning.Count-1)
		}
		if first := byCode[warning.Code]; first != nil {
			first.Message += "; " + message
			first.Count += warning.Count
			continue
		}
		byCode[warning.Code] = &balflowv1.Warning{Code: warning.Code, Message: message, Count: warning.Count}
		merged = append(merged, byCode[warning.Code])
	}
	return merged
}
