package explain

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
)

// member is a subject's place in a sample.
type member = int32

// sample is some calls or records, and for each value of each field, which of them have it.
type sample struct {
	subjects []subject
	members  map[Place]member
	fields   []*field
	byName   map[string]*field
	byDef    map[*dissect.Def]*field
	// unlisted are the fields of a link that are in no record's tree, such as the file.
	unlisted []string
	text     []byte

	conditions []*condition
	axes       []*axis
}

// field is all the definitions of one name.
type field struct {
	def    *dissect.Def
	role   dissect.FieldRole
	holder *dissect.Def // of the field that it was first seen in
	// ofSignalling says that it is in messages, which go both ways, rather than in records of calls.
	ofSignalling bool
	isOptional   bool // some members lack it
	present      holders
	values       map[string]*value // nil if they tell nothing
}

// isBookkeeping reports whether a role is about the record rather than its call.
func isBookkeeping(r dissect.FieldRole) bool {
	return r.IsStructure() || r == dissect.Position || r == dissect.Bookkeeping
}

// value is one of a field's, and who has it.
type value struct {
	dissect.Value
	shown string
	holders
}

// holders are the members that have a field or a value.
type holders struct {
	members []member
	// early is how often it came as the call was being set up.
	early int
}

func (h *holders) add(m member, early bool) {
	if n := len(h.members); n == 0 || h.members[n-1] != m {
		h.members = append(h.members, m)
	}
	if early {
		h.early++
	}
}

// settle is needed because the records of calls are interleaved.
func (h *holders) settle() {
	slices.Sort(h.members)
	h.members = slices.Compact(h.members)
}

// isLate reports whether it nearly always came later than that.
func (h *holders) isLate() bool { return 10*h.early < len(h.members) }

// takeSamples is the second reading.
func takeSamples(q *Question, read Reading, all *Census, troubles []*trouble) map[Unit]*sample {
	calls, records := newSample(q, Calls, all, troubles), newSample(q, Records, all, troubles)
	w := newWalk(q)
	w.onCall, w.onShare = calls.addCall, func(s *subject, share *analyze.Share) {
		if m, drawn := calls.members[s.place]; drawn && share.Update != nil {
			calls.addShare(m, share)
			noteNamedFields(troubles, share)
		}
	}
	if len(records.members) > 0 {
		w.onRecord = records.addRecord
	}
	w.run(read)
	calls.listConditions()
	records.listConditions()
	return map[Unit]*sample{Calls: calls, Records: records}
}

func newSample(q *Question, unit Unit, all *Census, troubles []*trouble) *sample {
	var drawn []entry
	for _, t := range troubles {
		if t.Unit == unit {
			drawn = append(drawn, t.drawn.entries...)
		}
	}
	if len(drawn) > 0 {
		drawn = append(drawn, all.everyOf(unit).entries...)
	}
	slices.SortFunc(drawn, func(a, b entry) int { return a.serial - b.serial })
	s := &sample{members: map[Place]member{}, byName: map[string]*field{}, byDef: map[*dissect.Def]*field{}}
	for _, e := range drawn {
		if _, listed := s.members[e.place]; !listed {
			s.members[e.place] = member(len(s.members))
		}
	}
	s.subjects = make([]subject, len(s.members))
	for _, def := range q.Fields {
		if def.Unlisted && def.Role == dissect.Link && !slices.Contains(s.unlisted, def.Name) {
			s.unlisted = append(s.unlisted, def.Name)
		}
	}
	if unit == Calls {
		s.axes = []*axis{{field: &field{def: call.StartField}, zone: q.Zone}}
	} else { // a damaged record has no time that can be trusted, but it has a place
		s.axes = []*axis{{field: &field{def: dissect.FrameTime}, zone: q.Zone}, {field: &field{def: dissect.FrameNumber}}}
	}
	return s
}

// keep notes a subject, if it was drawn, and its place on each axis.
func (s *sample) keep(whom *subject, row dissect.Row) (m member, drawn bool) {
	m, drawn = s.members[whom.place]
	if !drawn {
		return 0, false
	}
	s.subjects[m] = *whom
	s.subjects[m].troubles, s.subjects[m].upstream = slices.Clone(whom.troubles), slices.Clone(whom.upstream)
	for _, a := range s.axes {
		for _, cell := range row.Cells(dissect.Selector{Name: a.field.def.Name}) {
			a.add(m, cell.Value)
		}
	}
	return m, true
}

func (s *sample) addCall(whom *subject, row dissect.Row) {
	m, drawn := s.keep(whom, row)
	if !drawn {
		return
	}
	for _, def := range call.Fields {
		for _, cell := range row.Cells(dissect.Selector{Name: def.Name}) {
			f := s.fieldOf(def, dissect.Field{}, false)
			f.present.add(m, true)
			s.addValue(f, m, &cell, true)
		}
	}
}

func (s *sample) addShare(m member, share *analyze.Share) {
	u := share.Update
	signalling := u.Style.IsSignalling()
	s.addView(m, share.Row.View, signalling, !signalling || u.Kind == call.Setup)
}

func (s *sample) addRecord(whom *subject, scan *analyze.Scan) {
	if _, drawn := s.members[whom.place]; drawn {
		view := scan.Record().Whole()
		m, _ := s.keep(whom, &rules.Row{View: view})
		s.addView(m, view, false, true)
	}
}

func (s *sample) addView(m member, view dissect.View, signalling, early bool) {
	add := func(at dissect.Field) {
		def := at.Def()
		if def.Type == dissect.Undefined {
			return
		}
		f := s.fieldOf(def, at, signalling)
		if isBookkeeping(f.role) {
			return
		}
		f.present.add(m, early)
		if f.values != nil {
			s.addValue(f, m, &dissect.Cell{Def: def, Value: at.Value(), Field: at}, early)
		}
	}
	for at := range view.Record.All() {
		if view.Sees(at.Part()) {
			add(at)
		}
	}
	for _, name := range s.unlisted {
		for at := range view.Named(name) {
			add(at)
		}
	}
}

// fieldOf returns the field of a definition. At is where it stands in a record, if it does.
func (s *sample) fieldOf(def *dissect.Def, at dissect.Field, signalling bool) *field {
	f := s.byDef[def]
	if f != nil {
		return f
	}
	f = s.byName[def.Name]
	if f == nil {
		f = &field{def: def, role: def.Role, ofSignalling: signalling, values: map[string]*value{}}
		for at.Exists() && at.Parent().Exists() {
			at = at.Parent()
			f.holder, f.role = cmp.Or(f.holder, at.Def()), cmp.Or(f.role, at.Def().Role)
		}
		s.fields, s.byName[def.Name] = append(s.fields, f), f
	}
	s.byDef[def] = f
	return f
}

func (s *sample) addValue(f *field, m member, cell *dissect.Cell, early bool) {
	const longest = 200
	v := cell.Printed()
	isPlain := v.Kind == dissect.IntValue || v.Kind == dissect.StringValue && cell.Def.Type != dissect.Seconds
	if f.values == nil || isBookkeeping(f.role) || !isPlain || len(v.Text) > longest {
		return
	}
	s.text = v.Append(s.text[:0])
	known := f.values[string(s.text)]
	if known == nil {
		known = &value{Value: v}
		if v.Kind == dissect.IntValue {
			known.shown = cmp.Or(cell.Display(), strings.TrimSpace(v.String()+" "+cell.Def.Names[v.Int]))
		}
		f.values[string(s.text)] = known
	}
	known.add(m, early)
	if len(f.values) > mostValuesEach*len(s.subjects) {
		f.values = nil
	}
}

// mostValuesEach is how many values of a field a call has, as a rule: one for each direction.
// A field with more is about its messages or their parts.
const mostValuesEach = 2

// hasSeveralOrigins reports whether the first legs of calls come in by more than one route.
func (s *sample) hasSeveralOrigins() bool {
	var origin call.Route
	for i := range s.subjects {
		if whom := &s.subjects[i]; !whom.relayed && whom.origin.IsKnown() {
			origin = cmp.Or(origin, whom.origin)
			if whom.origin != origin {
				return true
			}
		}
	}
	return false
}
