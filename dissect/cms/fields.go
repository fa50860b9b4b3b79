package cms

import (
	"math"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// Fields lists the fields of the feed.
var Fields dissect.Catalog

var typeField = Fields.Add(datagram.TypeField(dissect.Names{
	int64(datagram.Heartbeat): "HEARTBEAT",
	int64(CallDetailMessage):  "CALL DETAIL",
}, []dissect.Wording{{Value: int64(CallDetailMessage), Words: "CDM, CDM (CALL DETAIL), Call Detail record"}}))

// unknownFlag has the empty word too, as a log may leave such a flag blank.
var unknownFlag = dissect.Wording{Value: int64(Unknown), Words: "U, FF, Unk, Status unknown, , null, n/a"}

// The fields of a call detail message (Table 5).
var (
	CallCodeField = Fields.Add(dissect.Def{Name: "cms.call_code", Label: "Call code", Type: dissect.Int, Size: 4,
		About:    "The service that carried the call.",
		Names:    dissect.Names{6: "Direct Distance Dial", 8: "INWATS", 62: "OUTWATS", 142: "800 Advantage"},
		Wordings: []dissect.Wording{{Value: 6, Words: "DDD"}, {Value: 142, Words: "Advantage 800"}}})
	CallTypeField = Fields.Add(dissect.Def{Name: "cms.call_type", Label: "Call type", Type: dissect.Int, Size: 4,
		About: "Where the call was made from, or what else the record is for.",
		Names: dissect.Names{0: "unknown", 1: "internal", 2: "originating", 3: "terminating",
			4: "operational measurement", 5: "internal", 6: "operator intercept", 7: "audit"},
		Wordings: []dissect.Wording{{Value: 0, Words: "Unknown call types"}, {Value: 1, Words: "Internal purposes"},
			{Value: 5, Words: "Internal purposes"}, {Value: 7, Words: "Audit record"}}})
	AnsweredField = Fields.Add(dissect.Def{Name: "cms.answered", Label: "Answered flag", Role: dissect.Ending, Type: dissect.Uint, Size: 1,
		About:    "Whether the call was answered.",
		Names:    dissect.Names{int64(No): "unanswered", int64(Yes): "answered", int64(Unknown): "unknown"},
		Wordings: []dissect.Wording{{Value: int64(No), Words: "Not answered"}, unknownFlag}})
	OverseasField = Fields.Add(dissect.Def{Name: "cms.overseas", Label: "Overseas flag", Type: dissect.Uint, Size: 1,
		About:    "Whether the call was an overseas one.",
		Names:    dissect.Names{int64(No): "not overseas", int64(Yes): "overseas", int64(Unknown): "unknown"},
		Wordings: []dissect.Wording{{Value: int64(No), Words: "Not an overseas call, Domestic"}, {Value: int64(Yes), Words: "An overseas call"}, unknownFlag}})
	ConnectTimeField = Fields.Add(dissect.Def{Name: "cms.connect_time", Label: "Connect time", Type: dissect.Time, Size: 4,
		About: "When the call was placed.", Read: readSignedTime, Write: writeSignedTime})
	ElapsedField = Fields.Add(dissect.Def{Name: "cms.elapsed", Label: "Elapsed time", Role: dissect.Ending, Type: dissect.Int, Size: 4, Unit: "s",
		About: "The length of the call in seconds, ringing included."})
	RingField = Fields.Add(dissect.Def{Name: "cms.ring", Label: "Ring time", Role: dissect.Ending, Type: dissect.Int, Size: 4, Unit: "s",
		About: "The seconds of ringing."})

	OriginatingField = number("originating", "Originating number", "The caller's number, or its first six digits.")
	DialedField      = number("dialed", "Dialed number", "The number that the caller dialed.")
	TerminatingField = number("terminating", "Terminating number", "The line that the call reached.")
)

func readSignedTime(f dissect.Field) dissect.Value {
	return dissect.OfTime(time.Unix(int64(int32(f.Uint())), 0), 0)
}

func writeSignedTime(_ []byte, v dissect.Value) ([]byte, error) {
	return dissect.EncodeSeconds(v.Time, math.MinInt32, math.MaxInt32)
}

func number(name, label, about string) *dissect.Def {
	return Fields.Add(dissect.Def{Name: "cms." + name, Label: label, About: about,
		Type: dissect.Digits, Size: NumberSize, Blank: noNumber, Privacy: dissect.NumberText, Write: dissect.WritePadded,
		Read: func(f dissect.Field) dissect.Value { return dissect.OfString(trimPadding(f.Octets()).String()) },
		Show: func(f dissect.Field) string { return trimPadding(f.Octets()).Display() }})
}
