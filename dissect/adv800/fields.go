package adv800

import (
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// Fields lists the fields of the feed.
var Fields dissect.Catalog

var typeField = Fields.Add(datagram.TypeField(dissect.Names{
	int64(datagram.Heartbeat): "HEARTBEAT",
	int64(CallIncomplete):     "CALL INCOMPLETE",
	int64(CallNotAnswered):    "CALL NOT ANSWERED",
	int64(CallAnswered):       "CALL ANSWERED",
	int64(CallReleased):       "CALL RELEASED",
	int64(EventMessage):       "EVENT MESSAGE",
}, []dissect.Wording{
	{Value: int64(CallIncomplete), Words: "CPM (CALL INCOMPLETE)"},
	{Value: int64(CallNotAnswered), Words: "CPM (CALL NOT ANSWERED), No answer, Unanswered"},
	{Value: int64(CallAnswered), Words: "CPM (CALL ANSWERED), Answer"},
	{Value: int64(CallReleased), Words: "CPM (CALL RELEASED), Release"},
	{Value: int64(EventMessage), Words: "Broadcast, Text message"},
}))

// causeWordings follows Table 7.
func causeWordings() []dissect.Wording {
	return []dissect.Wording{
		{Value: 1, In: []int64{int64(CallIncomplete)},
			Words: "Called Party's equipment or lines Busy or otherwise Unavailable, Called Party Busy or Unavailable, Called Party Busy, Called busy, Line busy, Busy"},
		{Value: 2, In: []int64{int64(CallIncomplete)},
			Words: "Network equipment Busy or otherwise Unavailable, Network Busy or Unavailable, Network equipment Busy, Network busy, Congestion"},
		{Value: 3, In: []int64{int64(CallIncomplete)}, Words: "Other Causes, Other"},
		{Value: 1, In: []int64{int64(CallReleased)}, Words: "Called Party Hang-up, Called hang-up, Callee hang-up, Called Party"},
		{Value: 2, In: []int64{int64(CallNotAnswered), int64(CallReleased)}, Words: "Calling Party Hang-up, Calling hang-up, Caller hang-up, Calling Party"},
	}
}

// The fields of a call progress message (Table 4).
var (
	CINField = Fields.Add(dissect.Def{Name: "adv800.cin", Label: "Call identifier", Role: dissect.Bookkeeping, Type: dissect.Uint, Size: 3,
		About: "The call identifier number, the same in all messages of one call."})
	DateField = Fields.Add(dissect.Def{Name: "adv800.date", Label: "Date", Role: dissect.Bookkeeping, Type: dissect.Digits, Size: pairsSize, Privacy: dissect.Harmless,
		About: "The day the message was created, in UTC, as YYMMDD.",
		Read:  readNibbles, Write: writeDate, Alone: true, Show: func(f dissect.Field) string { return Date(f.Uint()).String() }})
	TimeField = Fields.Add(dissect.Def{Name: "adv800.time", Label: "Time", Role: dissect.Bookkeeping, Type: dissect.Digits, Size: pairsSize, Privacy: dissect.Harmless,
		About: "The time the message was created, in UTC, as HHMMSS.",
		Read:  readNibbles, Write: writePairs, Alone: true, Show: func(f dissect.Field) string { return TimeOfDay(f.Uint()).String() }})
	timestampField = Fields.Add(dissect.Def{Name: "adv800.timestamp", Label: "Timestamp", Type: dissect.Time,
		About: "The date and time together. It has no value unless both exist.", Read: readTimestamp, Write: writeTimestamp,
		Sources: []*dissect.Def{DateField, TimeField}})

	DialedField      = number("dialed", "Dialed number", "The toll-free number that the caller dialed.")
	OriginatingField = number("originating", "Originating number", "The caller's number, or its first three or six digits.")
	ConversionField  = number("conversion", "Conversion number", "The number that the call was routed to. Empty if not available.")

	FlagsField = Fields.Add(dissect.Def{Name: "adv800.flags", Label: "Flags", Role: dissect.Ending, Type: dissect.Uint, Size: 1, Hex: true,
		About: "The octet of flags, without the UNDEFINED bit 0.", Read: readFlags, Alone: true, Parts: flagParts, Holds: []string{"adv800.flags"}})
	OutwardOverflowField  = flag(OutwardOverflow, dissect.Ending, "outward_overflow", "Outward overflow", "The call may have been routed on to another number.")
	CallPrompterField     = flag(CallPrompter, dissect.Attribute, "call_prompter", "Call prompter", "This leg went to a Call Prompter voice services node.")
	CourtesyResponseField = flag(CourtesyResponse, dissect.Attribute, "courtesy_response", "Courtesy response", "This leg went to a Courtesy Response voice services node.")
	DisplayBlockedField   = flag(DisplayBlocked, dissect.Attribute, "display_blocked", "Display blocked", "Digits of the originating number are withheld for privacy.")
	DurationValidField    = flag(DurationValid, dissect.Ending, "duration_valid", "Duration valid", "The duration has a value.")
	CauseValidField       = flag(CauseValid, dissect.Ending, "cause_valid", "Cause valid", "The cause has a value.")
	InwardOverflowField   = flag(InwardOverflow, dissect.Attribute, "inward_overflow", "Inward overflow", "The call overflowed to this conversion number.")
	undefinedFlag         = Fields.Add(dissect.Def{Name: "adv800.flags.undefined", Label: "Bit 0", Type: dissect.Undefined, Mask: 1,
		About: "Bit 0, which is UNDEFINED."})
	// FlagFields is Table 5, from bit 7 down.
	FlagFields = []*dissect.Def{OutwardOverflowField, CallPrompterField, CourtesyResponseField, DisplayBlockedField,
		DurationValidField, CauseValidField, InwardOverflowField, undefinedFlag}

	DurationField      = duration("connected")
	ringingDuration    = duration("ringing")
	durationNotValid   = undefined(DurationField, "duration valid is reset")
	durationNotDefined = undefined(DurationField, "CALL INCOMPLETE has none")

	CauseField       = cause(dissect.Names{1: "called party hung up", 2: "calling party hung up", 3: "unknown"})
	incompleteCause  = cause(dissect.Names{1: "called party busy", 2: "network busy", 3: "other"})
	notAnsweredCause = cause(dissect.Names{2: "calling party hung up"})
	causeNotValid    = undefined(CauseField, "cause valid is reset")
	causeNotDefined  = undefined(CauseField, "CALL ANSWERED has none")
)

// The fields of an event message (Table 8), after its date and time.
var (
	EventClassField = Fields.Add(dissect.Def{Name: "adv800.event_class", Label: "Event class", Type: dissect.Uint, Size: 1,
		About: "The class of an event.", Names: dissect.Names{Broadcast: "BROADCAST"}})
	EventCodeField = Fields.Add(dissect.Def{Name: "adv800.event_code", Label: "Event code", Type: dissect.Uint, Size: 1,
		About: "The event within its class.", Names: dissect.Names{TextMessage: "TEXT MESSAGE"}})
	unknownClassCode = Fields.Add(dissect.Def{Name: "adv800.event_code", Label: "Event code", Type: dissect.Uint, Size: 1})
	TextField        = Fields.Add(dissect.Def{Name: "adv800.text", Label: "Text", Type: dissect.Text, Privacy: dissect.PersonalText,
		About: "The text of a broadcast message."})
	EventParametersField = Fields.Add(dissect.Def{Name: "adv800.event_parameters", Label: "Parameters, not recognised",
		Type: dissect.Undecoded, About: "The parameters of an event whose class or code is unknown."})
)

func readNibbles(f dissect.Field) dissect.Value {
	return dissect.OfString(string(dissect.AppendNibbles(make([]byte, 0, 8), f.Word(), 2*f.Len())))
}

func readFlags(f dissect.Field) dissect.Value {
	return dissect.OfInt(int64(f.Uint() &^ uint64(undefinedFlag.Mask)))
}

func flagParts(c *dissect.Cursor) { c.Bits(1, FlagFields...) }

func number(name, label, about string) *dissect.Def {
	return Fields.Add(dissect.Def{Name: "adv800." + name, Label: label, About: about,
		Type: dissect.Digits, Size: numberSize, Blank: notAvailable, Privacy: dissect.NumberBCD, Write: writeNumber, Alone: true,
		Read: func(f dissect.Field) dissect.Value { return dissect.OfString(numberAt(f.Octets()).String()) },
		Show: func(f dissect.Field) string { return Number(f.Uint()).Display() }})
}

func flag(bit Flags, role dissect.FieldRole, name, label, about string) *dissect.Def {
	return Fields.Add(dissect.Def{Name: "adv800.flags." + name, Label: label, About: about, Type: dissect.Flag, Mask: uint32(bit), Role: role})
}

func duration(meaning string) *dissect.Def {
	return Fields.Add(dissect.Def{Name: "adv800.duration", Label: "Duration", Role: dissect.Ending, Type: dissect.Uint, Size: 2, Alone: true,
		About: "Seconds connected on CALL RELEASED, otherwise seconds of ringing. 65535 means that or more.",
		Show:  func(f dissect.Field) string { return string(appendSeconds(nil, f.Uint())) + " " + meaning }})
}

func cause(names dissect.Names) *dissect.Def {
	return Fields.Add(dissect.Def{Name: "adv800.cause", Label: "Cause", Role: dissect.Ending, Type: dissect.Uint, Size: 1, Names: names,
		About: "Why the call ended. Its meaning depends on the message type.", Wordings: causeWordings()})
}

// undefined is def where its content is UNDEFINED, and why.
func undefined(def *dissect.Def, why string) *dissect.Def {
	return Fields.Add(dissect.Def{Name: def.Name, Label: def.Label, Type: dissect.Undefined, Caption: "undefined (" + why + ")"})
}
