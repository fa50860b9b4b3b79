package jsonl

import (
	"encoding/json"
	"iter"
	"strconv"
	"sync"
	"unicode/utf8"

	"github.com/cdrscope/cdrscope/dissect"
)

// fieldWriter words fields. They are nine tenths of a record's text, and reflection
// would take most of the time of "show" to write them.
type fieldWriter struct {
	recent  dissect.Memo[fieldText]
	display []byte
}

// fieldText is the keys of a field's object that come before and after its place.
type fieldText struct{ names, content []byte }

// appendFields appends an array of fields.
func (w *fieldWriter) appendFields(line []byte, fields iter.Seq[dissect.Field]) []byte {
	line = append(line, '[')
	for field := range fields {
		line = w.appendField(line, field)
	}
	return append(line, ']')
}

func (w *fieldWriter) appendField(line []byte, field dissect.Field) []byte {
	text, known := w.recent.Of(field)
	if text.names == nil {
		text.names = appendNames(nil, field.Def())
	}
	if !known {
		text.content = w.appendContent(text.content[:0], field)
	}
	if line[len(line)-1] != '[' {
		line = append(line, ',')
	}
	line = append(line, text.names...)
	if buffer := field.Buffer(); buffer != nil {
		line = appendString(append(line, `,"buffer":`...), buffer.Name)
	}
	line = strconv.AppendInt(append(line, `,"offset":`...), field.Offset(), 10)
	line = append(line, text.content...)
	if !field.IsLeaf() {
		line = append(line, `,"fields":[`...)
		for inner := range field.Fields() {
			line = w.appendField(line, inner)
		}
		line = append(line, ']')
	}
	return append(line, '}')
}

func appendNames(text []byte, def *dissect.Def) []byte {
	text = appendString(append(text, `{"name":`...), def.Name)
	if def.Alias != "" {
		text = appendString(append(text, `,"alias":`...), def.Alias)
	}
	return appendString(append(text, `,"label":`...), def.Label)
}

func (w *fieldWriter) appendContent(text []byte, field dissect.Field) []byte {
	text = strconv.AppendInt(append(text, `,"length":`...), int64(field.Len()), 10)
	if mask := field.Def().Mask; mask != 0 {
		text = strconv.AppendInt(append(text, `,"mask":`...), int64(mask), 10)
	}
	if value := field.Value(); value.Kind != dissect.NoValue {
		text = appendValue(append(text, `,"value":`...), value)
	}
	w.display = field.AppendDisplay(w.display[:0])
	return appendString(append(text, `,"display":`...), w.display)
}

func appendValue(line []byte, value dissect.Value) []byte {
	switch value.Kind {
	case dissect.IntValue:
		return strconv.AppendInt(line, value.Int, 10)
	case dissect.TimeValue:
		return append(value.Append(append(line, '"')), '"')
	}
	return appendString(line, value.Text)
}

// appendString copies text that needs no escaping, and spells the rest as encoding/json does.
func appendString[Text string | []byte](line []byte, text Text) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return appendEscaped(line, text)
		}
	}
	return append(append(append(line, '"'), text...), '"')
}

func appendEscaped[Text string | []byte](line []byte, text Text) []byte {
	escaped, spelt := append(line, '"'), spellings()
	for i := range len(text) {
		switch c := text[i]; {
		case c >= utf8.RuneSelf:
			return append(line, quoted(string(text))...)
		case len(spelt[c]) == 1:
			escaped = append(escaped, c)
		default:
			escaped = append(escaped, spelt[c]...)
		}
	}
	return append(escaped, '"')
}

// spellings has how each ASCII character is written in a string.
var spellings = sync.OnceValue(func() *[utf8.RuneSelf][]byte {
	var all [utf8.RuneSelf][]byte
	for c := range all {
		text := quoted(string(rune(c)))
		all[c] = text[1 : len(text)-1]
	}
	return &all
})

func quoted(text string) []byte {
	encoded, _ := json.Marshal(text) // which cannot fail on a string
	return encoded
}
