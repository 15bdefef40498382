package server

import (
	"encoding/binary"
	"math"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
)

// A tag is a field's number and wire type together. As in package proto, a field with a known number and
// another wire type is an unknown field.
type tag uint64

const (
	varintField = tag(protowire.VarintType)
	doubleField = tag(protowire.Fixed64Type)
	bytesField  = tag(protowire.BytesType)
)

// A fieldReader steps through the fields of one encoded message, copying nothing.
type fieldReader struct {
	rest      []byte
	tag       tag
	value     []byte // of the current field, without its length
	malformed bool
}

// next moves to the next field. It is false at the end, and once the message has proved malformed.
func (r *fieldReader) next() bool {
	b := r.rest
	if len(b) == 0 || r.malformed {
		return false
	}
	if len(b) >= 2 && b[0] >= 1<<3 && b[0] < 0x80 { // nearly every field has a tag of one byte and is short
		r.tag = tag(b[0])
		if end := 2 + int(b[1]); r.tag&7 == bytesField && b[1] < 0x80 && end <= len(b) {
			r.value, r.rest = b[2:end], b[end:]
			return true
		}
		if r.tag&7 == doubleField && len(b) >= 9 {
			r.value, r.rest = b[1:9], b[9:]
			return true
		}
	}
	r.malformed = !r.nextOfAnyKind()
	return !r.malformed
}

func (r *fieldReader) nextOfAnyKind() bool {
	number, kind, n := protowire.ConsumeTag(r.rest)
	if n < 0 || number > protowire.MaxValidNumber {
		return false
	}
	b := r.rest[n:]
	if n = protowire.ConsumeFieldValue(number, kind, b); n < 0 {
		return false
	}
	r.tag, r.value, r.rest = tag(protowire.EncodeTag(number, kind)), b[:n], b[n:]
	if kind == protowire.BytesType {
		r.value, _ = protowire.ConsumeBytes(b)
	}
	return true
}

func (r *fieldReader) text() []byte {
	r.malformed = !utf8.Valid(r.value)
	return r.value
}

func (r *fieldReader) double() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r.value))
}

func (r *fieldReader) boolean() bool {
	v, _ := protowire.ConsumeVarint(r.value)
	return v != 0
}

// skipMessage checks that the current field is a well-formed message of numbers.
func (r *fieldReader) skipMessage() {
	inner := fieldReader{rest: r.value}
	for inner.next() {
		continue
	}
	r.malformed = inner.malformed
}

// The functions below append fields whose tags take one byte. Like package proto they leave out zero values.

func appendInt(b []byte, t tag, v int) []byte {
	if v == 0 {
		return b
	}
	return binary.AppendUvarint(append(b, byte(t)), uint64(v))
}

func appendDouble(b []byte, t tag, v float64) []byte {
	if v == 0 {
		return b
	}
	return appendPresentDouble(b, t, v)
}

func appendPresentDouble(b []byte, t tag, v float64) []byte {
	return binary.LittleEndian.AppendUint64(append(b, byte(t)), math.Float64bits(v))
}

func appendText(b []byte, t tag, v string) []byte {
	if v == "" {
		return b
	}
	return append(binary.AppendUvarint(append(b, byte(t)), uint64(len(v))), v...)
}

// beginMessage starts a nested message, leaving one byte for its length. The message's fields go from start on.
func beginMessage(b []byte, t tag) (_ []byte, start int) {
	return append(b, byte(t), 0), len(b) + 2
}

// endMessage fills in the length of the message begun at start, and moves the message if that takes more room.
func endMessage(b []byte, start int) []byte {
	length := uint64(len(b) - start)
	if more := protowire.SizeVarint(length) - 1; more > 0 {
		b = append(b, make([]byte, more)...)
		copy(b[start+more:], b[start:])
	}
	binary.PutUvarint(b[start-1:], length)
	return b
}
