package call

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/internal/codes"
)

// Fields lists what can be asked of a whole call, besides the fields of its records.
var Fields dissect.Catalog

// IsField reports whether a name is that of a whole call's field, or of their family.
func IsField(name string) bool { return name == "call" || strings.HasPrefix(name, "call.") }

// field is one of [Fields], and how a call gives its value.
type field struct {
	def   *dissect.Def
	value func(*Call) dissect.Value
}

var fieldNamed = map[string]field{}

func define(def dissect.Def, value func(*Call) dissect.Value) *dissect.Def {
	fieldNamed[def.Name] = field{Fields.Add(def), value}
	return fieldNamed[def.Name].def
}

var (
	_ = define(dissect.Def{Name: "call.id", Label: "Call", Role: dissect.Bookkeeping, Type: dissect.Text,
		About: "The call's ID, as `calls` lists it."},
		func(c *Call) dissect.Value { return textValue(c.ID()) })
	// StartField is when a call began.
	StartField = define(dissect.Def{Name: "call.start", Label: "Start", Type: dissect.Time,
		About: "When the call began."},
		func(c *Call) dissect.Value { return c.Start.Value() })
	_ = define(dissect.Def{Name: "call.answer", Label: "Answer", Role: dissect.Ending, Type: dissect.Time,
		About: "When the call was answered."},
		func(c *Call) dissect.Value { return c.Times.Answer.Value() })
	_ = define(dissect.Def{Name: "call.end", Label: "End", Role: dissect.Ending, Type: dissect.Time,
		About: "When the call was released or refused."},
		func(c *Call) dissect.Value { return c.Times.Release.Value() })
	_ = define(dissect.Def{Name: "call.duration", Label: "Duration", Role: dissect.Ending, Type: dissect.Uint, Unit: "s",
		About: "From answer to release, to the nearest second, if both are known."},
		func(c *Call) dissect.Value { return intValue(c.Seconds(), c.HasDuration) })
	_ = define(dissect.Def{Name: "call.outcome", Label: "Outcome", Role: dissect.Ending, Type: dissect.Uint, Worded: true,
		About: "How the call went.", Names: namesOf(Unknown, Answered, Unanswered, Failed)},
		func(c *Call) dissect.Value { return dissect.OfInt(int64(c.Outcome)) })
	_ = define(dissect.Def{Name: "call.cause", Label: "Cause", Role: dissect.Ending, Type: dissect.Uint, Names: codes.Cause,
		About: "The Q.850 cause that ended the call. A feed's call has none."},
		func(c *Call) dissect.Value { return intValue(int64(c.Cause.Value), c.Cause.IsQ850()) })
	_ = define(dissect.Def{Name: "call.cause_text", Label: "Cause, in words", Role: dissect.Ending, Type: dissect.Text,
		About: "Why the call ended, as `calls` words it, in any format."},
		func(c *Call) dissect.Value { return textValue(c.Cause.String()) })
	_ = define(dissect.Def{Name: "call.calling", Label: "Calling number", Type: dissect.Digits,
		About: "The caller's number."},
		func(c *Call) dissect.Value { return textValue(c.Calling().String()) })
	_ = define(dissect.Def{Name: "call.called", Label: "Called number", Type: dissect.Digits,
		About: "The called subscriber's number, never one that only routes the call."},
		func(c *Call) dissect.Value { return textValue(c.Called().String()) })
	_ = define(dissect.Def{Name: "call.dialed", Label: "Dialed number", Type: dissect.Digits,
		About: "The number that the caller dialled, before any translation or diversion."},
		func(c *Call) dissect.Value { return textValue(c.Dialed.String()) })
	_ = define(dissect.Def{Name: "call.redirecting", Label: "Redirecting number", Type: dissect.Digits,
		About: "The last number that diverted the call."},
		func(c *Call) dissect.Value { return textValue(c.Redirecting.String()) })
	_ = define(dissect.Def{Name: "call.name", Label: "Calling name", Type: dissect.Text,
		About: "The caller's name."},
		func(c *Call) dissect.Value { return textValue(dissect.Latin1(c.Name.Bytes())) })
	_ = define(dissect.Def{Name: "call.route_in", Label: "Route in", Type: dissect.Text,
		About: "The trunk group that the call came on, or else the point code or address that it came from."},
		func(c *Call) dissect.Value { return textValue(c.RouteIn.String()) })
	routeOutField = define(dissect.Def{Name: "call.route_out", Label: "Route out", Type: dissect.Text,
		About: "The trunk group, point code or address that the call was sent to. Any that refused it come first."},
		func(c *Call) dissect.Value { return textValue(c.RouteOut.String()) })
	outageField = define(dissect.Def{Name: "call.outage", Label: "Outage", Type: dissect.Text,
		About: "Each outage during which the call's signalling began, as in \"245-16-99 unavailable\"."},
		func(*Call) dissect.Value { return dissect.Value{} })
	_ = define(dissect.Def{Name: "call.released_by", Label: "Releasing side", Role: dissect.Ending, Type: dissect.Uint, Worded: true,
		About: "Which side ended the call.", Names: namesOf(CallingSide, CalledSide, NetworkSide)},
		func(c *Call) dissect.Value { return intValue(int64(c.ReleasedBy), c.ReleasedBy != 0) })
)

func namesOf[T interface {
	~uint8
	fmt.Stringer
}](values ...T) dissect.Names {
	names := dissect.Names{}
	for _, value := range values {
		names[int64(value)] = value.String()
	}
	return names
}

func textValue(text string) dissect.Value {
	if text == "" {
		return dissect.Value{}
	}
	return dissect.OfString(text)
}

func intValue(n int64, known bool) dissect.Value {
	if !known {
		return dissect.Value{}
	}
	return dissect.OfInt(n)
}

// appendCells appends the call's values for one of [Fields], or with nil for their family.
func (c *Call) appendCells(cells []dissect.Cell, f *field) []dissect.Cell {
	if f == nil {
		return append(cells, dissect.Cell{Def: dissect.ProtocolOctets})
	}
	if f.def == routeOutField {
		for i, refused := range c.Refused {
			cells = append(cells, dissect.Cell{Def: f.def, Value: textValue(refused.Route.String()), Attempt: i + 1, Attempts: dissect.Attempts(0).With(i + 1)})
		}
	}
	if f.def == outageField {
		for _, outage := range c.Outages {
			cells = append(cells, dissect.Cell{Def: f.def, Value: textValue(outage.Name())})
		}
	}
	cells, cell := dissect.AddCell(cells, f.def)
	cell.Value = f.value(c)
	if cell.Value.Kind == dissect.NoValue {
		return cells[:len(cells)-1]
	}
	return cells
}

// ID returns what people know the call by, in the terms of its format.
func (c *Call) ID() string { return string(c.AppendID(make([]byte, 0, 64))) }

// AppendID appends what [Call.ID] gives.
func (c *Call) AppendID(text []byte) []byte {
	switch isLabelled := !c.Label.IsEmpty(); {
	case c.Style == InBlocks && isLabelled:
		return hex.AppendEncode(text, c.Label.Bytes())
	case c.Style == InBlocks:
		return append(text, "none"...)
	case c.Style == ByLeg:
		return strconv.AppendUint(text, c.Key.ID, 10)
	case c.Style != OnCircuit && isLabelled:
		return dissect.AppendLatin1(text, c.Label.Bytes())
	case c.Style != OnCircuit:
		return strconv.AppendInt(text, c.First.Record(), 10)
	}
	if from, isKnown := c.Leg.From.PointCode(); isKnown {
		to, _ := c.Leg.To.PointCode()
		text = append(from.Append(text, c.Variant), '/')
		text = append(to.Append(text, c.Variant), '/')
	}
	return strconv.AppendUint(text, uint64(c.Leg.Circuit), 10)
}

// AppendAlias appends what else a billed call goes by: the sequence number in its reference.
func (c *Call) AppendAlias(text []byte) []byte {
	if c.Style != InBlocks || c.Key.Scope != 0 || c.Key.ID == 0 {
		return text
	}
	return strconv.AppendUint(text, uint64(uint32(c.Key.ID)), 10)
}
