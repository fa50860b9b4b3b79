package dissect

import (
	"strings"
	"time"
)

const frameFamily = "frame"

// What a datagram or a billing block has of a captured frame's fields, so that
// one filter or column serves every format. A capture's catalog describes them.
var (
	// FrameNumber is a record's place in its input.
	FrameNumber   = &Def{Name: "frame.number", Label: "Frame number", Type: Uint, Role: Position}
	frameLength   = &Def{Name: "frame.len", Label: "Frame length", Type: Uint, Role: Length, Unit: "octets"}
	frameEpoch    = &Def{Name: "frame.time_epoch", Label: "Epoch time", Type: Seconds}
	frameRelative = &Def{Name: "frame.time_relative", Label: "Time since the first frame", Type: Seconds, Role: Position}
	frameDelta    = &Def{Name: "frame.time_delta", Label: "Time since the previous frame", Type: Seconds, Role: Position}
	// FrameTime is when a record was made or captured.
	FrameTime = &Def{Name: "frame.time", Label: "Time", Type: Time,
		Read: func(f Field) Value { return OfMoment(time.Unix(0, int64(f.Uint()))) }}
)

// Where a record was read from.
var (
	FileField = Fields.Add(Def{Name: "frame.file", Label: "File", Role: Link, Type: Text, Unlisted: true,
		About: "The input that the record is in, named as findings name it.",
		Read:  func(f Field) Value { return OfString(strings.ToValidUTF8(f.Record().File, "?")) }})
	connectionField = Fields.Add(Def{Name: "frame.connection", Label: "Connection", Role: Link, Type: Text, Unlisted: true,
		About: "The connection in a capture that carried a feed's datagram.",
		Read:  func(f Field) Value { return OfString(f.Record().Stream.Name) }})
)

// clock has the times, in nanoseconds, of a reader's first record that had one, of
// its latest, and of the one before that.
type clock struct {
	first, previous, latest int64
	running                 bool
}

// NoteTime must be called once on each of a reader's records, so that one which is no
// captured frame has frame.time_relative and frame.time_delta.
func (r *Record) NoteTime() {
	if r.Carrier {
		return
	}
	t, known := r.Content.Time()
	switch now, c := t.UnixNano(), &r.clock; {
	case !known:
	case c.running:
		c.previous, c.latest = c.latest, now
	default:
		*c = clock{now, now, now, true}
	}
}

// asFrame returns a record that has nothing but those fields. The number is
// that of the frame which carried the record, if one did.
func (r *Record) asFrame() *Record {
	if r.standIn == nil {
		r.standIn = new(Record)
	}
	number := r.Number
	if r.Stream.Frame != 0 {
		number = r.Stream.Frame
	}
	c := r.standIn.Reset(r.Protocol, nil)
	r.standIn.File, r.standIn.Stream, r.standIn.Plans = r.File, r.Stream, r.Plans
	c.Derive(FileField, 0)
	if r.Stream.Name != "" {
		c.Derive(connectionField, 0)
	}
	c.Derive(FrameNumber, number)
	c.Derive(frameLength, int64(len(r.Data)))
	if r.Content != nil {
		if t, known := r.Content.Time(); known {
			c.Derive(FrameTime, t.UnixNano())
			c.Derive(frameEpoch, t.UnixNano())
			if r.clock.running {
				c.Derive(frameRelative, r.clock.latest-r.clock.first)
				c.Derive(frameDelta, r.clock.latest-r.clock.previous)
			}
		}
	}
	return r.standIn
}
