package dissect

import "time"

// Protocol names what a record is: "adv800", "cdb", "noise".
type Protocol string

// Noise is the protocol of octets that belong to no datagram or block.
const Noise Protocol = "noise"

// Role says how much a record gives the rules to judge.
type Role uint8

// The roles of a record, from least to most.
const (
	Bystander    Role = iota // noise, or traffic of another protocol
	Housekeeping             // ours, but about no call: a heartbeat, a file header
	CallRecord               // about a call
)

// Content is a dissector's typed reading of a record. Rules assert it to the
// type of their protocol; reports need only these methods.
type Content interface {
	// Summarise adds the record's lines in a list: at least one.
	Summarise(*Summary)
	// Time returns when the record was made, if it says.
	Time() (time.Time, bool)
}

// Stream identifies the connection in a capture that carried a record.
type Stream struct {
	Index int    // from 1; 0 when the record came on no connection
	Name  string // "192.0.2.1:3001 → 192.0.2.2:40000"
	Frame int64  // the frame that held the record's last octet
}

// Buffer is data put together from several frames.
type Buffer struct {
	Name   string // unique within the record
	Data   []byte
	Frames []int64 // the frames that contributed
	// Pieces say where each part of Data came from, in order. Decoded data has none.
	Pieces []Piece
}

// Piece is a run of octets in a frame.
type Piece struct {
	Frame int64
	// Buffer is 0 for the frame's own octets, or a place among its buffers, from 1.
	Buffer int
	// Offset is negative where a message came in more pieces than are remembered.
	Offset, Length int
}

// Unjudged is what kept a record that holds, or may hold, our traffic from being
// judged. The zero Unjudged is nothing. Traffic that is plainly something else
// has none.
type Unjudged struct {
	// Why is one of a few fixed phrases, by which a summary groups its count:
	// "link type not known".
	Why string
	// Records is 1, or for a part of the file that was not read, about how many
	// records it stands for.
	Records int64
}

// Unread returns what a run of octets that was not read counts for, where a
// record usually has the given size. One too short to hold a record is nothing.
func Unread(why string, octets, usualSize int) Unjudged {
	if octets < usualSize {
		return Unjudged{}
	}
	return Unjudged{why, int64(octets / usualSize)}
}

// Record is a datagram, a billing block or a captured frame. A reader reuses
// its record: everything in it, and in a copy of it, is valid only until the next
// one is read. [Record.Keep] returns what lasts.
type Record struct {
	File     string // the input's name, if a scan has given it
	Number   int64  // from 1
	Protocol Protocol
	// Offset is where Data begins in the input or its stream. It is 0 for a
	// captured frame, whose offsets count from its own start.
	Offset int64
	// Position is where the record lies in the input, for a frame too.
	Position int64
	Data     []byte
	Buffers  []Buffer
	Stream   Stream
	Role     Role
	// Damaged says that the framing did not hold: a checksum failed, a length
	// overran, or the octets are noise.
	Damaged bool
	// Carrier says that the record is no message itself but may carry some, as
	// a captured frame does.
	Carrier  bool
	Unjudged Unjudged
	Content  Content
	// Plans, if a scan has given them, are shared with other records.
	Plans *Plans

	entries []entry
	parts   []bool // for each bundled part, whether it is a message
	// adopted says that those two are shared, and own then keeps the record's room for them.
	adopted        bool
	own            Layout
	tree           tree
	deferred       func(*Cursor)
	deferredFamily string
	clock          clock
	summary        Summary
	standIn        *Record // see asFrame
}

// entry is how a field is stored: no value and no text, only where it is.
type entry struct {
	def           *Def
	number        int64 // of a derived field; see also dissected
	start, length int32
	parent        int32
	part          Part
	buffer        uint16 // ownData, or a position in Buffers from 1
}

// isClosed reports whether the field has Parts that have not run yet.
func (e *entry) isClosed() bool { return e.def.Parts != nil && e.length > 0 && e.number != dissected }

// A field that has octets has no other use for a number than to say how far it is open.
const (
	led       = 1 // its Lead has run
	dissected = 2 // and its Parts
)

// isDerived tells a derived field, and treats an empty one as derived from 0.
func (e *entry) isDerived() bool { return e.length == 0 }

const (
	ownData  = 0
	noParent = -1
)

// Reset empties the record for reuse and returns a cursor on its new octets.
// Number, Offset, Position, Stream, Carrier and Content are left to the caller.
func (r *Record) Reset(protocol Protocol, data []byte) Cursor {
	r.empty(protocol, data)
	if r.adopted {
		r.entries, r.parts, r.adopted = r.own.entries, r.own.parts, false
	}
	r.entries, r.parts = r.entries[:0], r.parts[:0]
	return Cursor{record: r, end: len(data), data: data, parent: noParent}
}

func (r *Record) empty(protocol Protocol, data []byte) {
	r.Protocol, r.Data, r.Buffers = protocol, data, r.Buffers[:0]
	r.Role, r.Damaged, r.Unjudged = Bystander, false, Unjudged{}
	r.tree.opened, r.deferred = false, nil
}

// Defer leaves all the annotating to a function, which runs only if the record's
// fields are asked for. It suits a layout whose content can be read directly.
func (r *Record) Defer(annotate func(*Cursor)) { r.deferred, r.deferredFamily = annotate, "" }

// DeferFamily is [Record.Defer] for some of the fields: those whose names are under
// a family's, such as "frame". A search for any other does not run the function.
func (r *Record) DeferFamily(family string, annotate func(*Cursor)) {
	r.deferred, r.deferredFamily = annotate, family
}

// AddBuffer attaches reassembled data and returns a cursor on it.
func (r *Record) AddBuffer(buffer Buffer) Cursor {
	r.Buffers = append(r.Buffers, buffer)
	return r.cursorOn(uint16(len(r.Buffers)))
}

func (r *Record) cursorOn(buffer uint16) Cursor {
	data := r.octets(buffer)
	return Cursor{record: r, end: len(data), data: data, parent: noParent, buffer: buffer}
}

func (r *Record) octets(buffer uint16) []byte {
	if buffer == ownData {
		return r.Data
	}
	return r.Buffers[buffer-1].Data
}
