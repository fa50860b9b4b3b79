package call

import (
	"time"

	"github.com/cdrscope/cdrscope/dissect"
)

// Recording is what must be known of a format to hold its records against other evidence
// of the same calls. The zero Recording promises nothing.
type Recording struct {
	Manner
	// LongestDuration, if it is not 0, stands for that long or longer.
	LongestDuration time.Duration
	// The names of the fields that give each value, where one does.
	Answer, Duration, Cause, Name string
	// Calling and Called name a number as it came, and then as it was sent on.
	Calling, Called [2]string
}

// Manner is which calls a format records, and how.
type Manner struct {
	Of Extent
	// Prompt says that records are written as things happen, so that their own times show
	// what period an input covers.
	Prompt bool
	// Tabular says that records come in any order, and that their meaning is guessed from headings.
	Tabular bool
}

// Extent is which calls have records.
type Extent uint8

// The extents.
const (
	SomeCalls       Extent = iota
	SwitchCalls            // all through one switch, each when it ends, with the numbers of each leg
	SubscriberCalls        // all to and from one subscriber
	TollFreeCalls          // all to one subscriber's toll-free numbers, which the network may redirect after ringing
)

// Listed is what a row of a table says besides.
type Listed struct {
	// Protocol is that of the call's own records, if the table is our own list of calls.
	// IsLeg then says that they were signalling, in which each leg has a row.
	Protocol dissect.Protocol
	IsLeg    bool
	// Inferred says that only a duration of zero shows that the call was not answered.
	Inferred bool
	// Partial says that the row lacks what the table knows a call by, as if its start was not seen.
	Partial bool
	// Ambiguous says that its local time may mean either of two hours, as daylight saving repeats one.
	Ambiguous bool
}
