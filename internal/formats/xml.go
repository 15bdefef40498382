package formats

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

const (
	maxXMLDepth    = 100
	maxXMLChildren = 10_000  // of one item
	maxXMLTagBytes = 1 << 20 // encoding/xml holds all the attributes of a tag at once
)

// An xmlElement keeps its name without the namespace.
type xmlElement struct {
	name       string
	attributes []xml.Attr
	line       int
	children   []xmlElement
}

func (e *xmlElement) attribute(name string) string {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return trim(attribute.Value)
		}
	}
	return ""
}

func newXMLDecoder(text string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	return decoder
}

// xmlRoot returns the name of the outermost element, or "".
func xmlRoot(src *source) string {
	for decoder := newXMLDecoder(src.head()); ; {
		token, err := decoder.RawToken()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return start.Name.Local
		}
	}
}

// eachXMLItem calls read with every grandchild of the root, which has its own children, and with its parent.
func eachXMLItem(src *source, read func(section, item *xmlElement) error) error {
	const sectionDepth, itemDepth = 2, 3
	for piece := range strings.SplitSeq(src.text, "<") {
		if len(piece) > maxXMLTagBytes {
			return src.errorf(0, "has an XML tag or text longer than the limit of %d bytes", maxXMLTagBytes)
		}
	}
	var section, item xmlElement
	for decoder, depth := newXMLDecoder(src.text), 0; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			line, _ = decoder.InputPos()
			return src.errorf(line, "%s", explainXMLError(err))
		}
		switch token := token.(type) {
		case xml.StartElement:
			element := xmlElement{name: token.Name.Local, attributes: token.Attr, line: line}
			switch depth++; {
			case depth > maxXMLDepth || len(item.children) > maxXMLChildren:
				return src.errorf(line, "the XML is past the limit of %d levels, or of %d values in one element", maxXMLDepth, maxXMLChildren)
			case depth == sectionDepth:
				section = element
			case depth == itemDepth:
				item = element
			case depth == itemDepth+1:
				item.children = append(item.children, element)
			}
		case xml.EndElement:
			if depth--; depth == sectionDepth {
				if err := read(&section, &item); err != nil {
					return src.errorf(item.line, "%v", err)
				}
			}
		}
	}
}

func explainXMLError(err error) string {
	message := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = syntax.Msg
	}
	if strings.HasPrefix(message, "unexpected EOF") {
		return "the XML ends early; " + cutShort
	}
	return fmt.Sprintf("the XML is malformed (%.100q); correct the syntax", message)
}
