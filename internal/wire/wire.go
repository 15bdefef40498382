// Package wire reads and writes the API's most numerous messages in protobuf's wire format, without the
// allocations of the generated code. Tests in server and client hold the outcome to that of package proto.
package wire

import (
	"encoding/binary"
	"math"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
)

// A Tag is a field's number and wire type together. As in package proto, a field with a known number and
// another wire type is an unknown field.
type Tag uint64

const (
	varintField = Tag(protowire.VarintType)
	doubleField = Tag(protowire.Fixed64Type)
	bytesField  = Tag(protowire.BytesType)
)

// A Reader steps through the fields of one encoded message, copying nothing.
type Reader struct {
	Rest      []byte
	Tag       Tag
	Value     []byte // of the current field, without its length
	Malformed bool
}

// Next moves to the next field. It is false at the end, and once the message has proved malformed.
func (r *Reader) Next() bool {
	b := r.Rest
	if len(b) == 0 || r.Malformed {
		return false
	}
	if len(b) >= 2 && b[0] >= 1<<3 && b[0] < 0x80 { // nearly every field has a tag of one byte and is short
		r.Tag = Tag(b[0])
		if end := 2 + int(b[1]); r.Tag&7 == bytesField && b[1] < 0x80 && end <= len(b) {
			r.Value, r.Rest = b[2:end], b[end:]
			return true
		}
		if r.Tag&7 == varintField {
			if _, n := binary.Uvarint(b[1:]); n > 0 {
				r.Value, r.Rest = b[1:1+n], b[1+n:]
				return true
			}
		}
		if r.Tag&7 == doubleField && len(b) >= 9 {
			r.Value, r.Rest = b[1:9], b[9:]
			return true
		}
	}
	r.Malformed = !r.nextOfAnyKind()
	return !r.Malformed
}

func (r *Reader) nextOfAnyKind() bool {
	number, kind, n := protowire.ConsumeTag(r.Rest)
	if n < 0 || number > protowire.MaxValidNumber {
		return false
	}
	b := r.Rest[n:]
	if n = protowire.ConsumeFieldValue(number, kind, b); n < 0 {
		return false
	}
	r.Tag, r.Value, r.Rest = Tag(protowire.EncodeTag(number, kind)), b[:n], b[n:]
	if kind == protowire.BytesType {
		r.Value, _ = protowire.ConsumeBytes(b)
	}
	return true
}

// Text returns the current field, a string, which is malformed unless it is UTF-8.
func (r *Reader) Text() []byte {
	r.Malformed = !utf8.Valid(r.Value)
	return r.Value
}

// Double returns the current field, a double.
func (r *Reader) Double() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r.Value))
}

// Varint returns the current field, an integer, an enum or a bool.
func (r *Reader) Varint() uint64 {
	v, _ := binary.Uvarint(r.Value)
	return v
}

// SkipMessage checks that the current field is a well-formed message of numbers.
func (r *Reader) SkipMessage() {
	inner := Reader{Rest: r.Value}
	for inner.Next() {
		continue
	}
	r.Malformed = inner.Malformed
}

// AppendInt appends a field unless it is 0. Here and below, the tag must fit in one byte.
func AppendInt(b []byte, t Tag, v int) []byte {
	if v == 0 {
		return b
	}
	return binary.AppendUvarint(append(b, byte(t)), uint64(v))
}

// AppendDouble appends a field unless it is 0.
func AppendDouble(b []byte, t Tag, v float64) []byte {
	if v == 0 {
		return b
	}
	return AppendPresentDouble(b, t, v)
}

// AppendPresentDouble appends an optional field that is present.
func AppendPresentDouble(b []byte, t Tag, v float64) []byte {
	return binary.LittleEndian.AppendUint64(append(b, byte(t)), math.Float64bits(v))
}

// AppendText appends a field unless it is empty.
func AppendText(b []byte, t Tag, v string) []byte {
	if v == "" {
		return b
	}
	return append(binary.AppendUvarint(append(b, byte(t)), uint64(len(v))), v...)
}

// BeginMessage starts a nested message, leaving one byte for its length. The message's fields go from start on.
func BeginMessage(b []byte, t Tag) (_ []byte, start int) {
	return append(b, byte(t), 0), len(b) + 2
}

// EndMessage fills in the length of the message begun at start, and moves the message if that takes more room.
func EndMessage(b []byte, start int) []byte {
	length := uint64(len(b) - start)
	if more := protowire.SizeVarint(length) - 1; more > 0 {
		b = append(b, make([]byte, more)...)
		copy(b[start+more:], b[start:])
	}
	binary.PutUvarint(b[start-1:], length)
	return b
}
