package isup

import "encoding/binary"

// FlawKind is a way in which a message's parameters fail to tile it.
type FlawKind uint8

// The kinds of flaw.
const (
	Sound      FlawKind = iota
	Stray               // octets belong to no parameter
	Unfinished          // the message ends within its fixed part or its pointers
	BadPointer          // a pointer leads to no place where its parameter could be
	Overrun             // a length reaches past the message, or into the next parameter
	Unended             // the optional part has no end octet
)

// Flaw is where and how a message's parameters fail to tile it.
type Flaw struct {
	Kind FlawKind
	At   int  // the pointer, the length octet or the first stray octet
	Code Code // the parameter concerned; EndOfOptional for the optional part as a whole
	// Claimed is the pointer or the length, the number of stray octets, or the
	// size that an unfinished message needs. Room is the most that would fit.
	Claimed, Room int
}

// note keeps the first flaw, as the others follow from it. Stray octets are
// what a graver flaw leaves behind, so they give way to one.
func (m *Message) note(flaw Flaw) {
	if m.Flaw.Kind == Sound || m.Flaw.Kind == Stray && flaw.Kind != Stray {
		m.Flaw = flaw
	}
}

// Parse finds the parameters of a message. It reuses m's memory.
func (m *Message) Parse(octets []byte, framing Framing) {
	if m.open(octets, framing) && !m.findInTurn() {
		m.findInAnyOrder()
	}
}

// open reads the circuit code and the type, and reports whether they give a layout.
func (m *Message) open(octets []byte, framing Framing) bool {
	m.Framing, m.Octets, m.Parameters = framing, octets, m.Parameters[:0]
	m.Type, m.Carried, m.CIC, m.endAt, m.mandatoryTiles = 0, 0, 0, 0, false
	m.Flaw = Flaw{}
	at := framing.TypeAt()
	if framing.HasCIC && len(octets) >= cicSize {
		m.CIC = binary.LittleEndian.Uint16(octets) & cicMasks[framing.Variant]
	}
	if len(octets) <= at {
		m.format, m.Flaw = nil, Flaw{Kind: Unfinished, Claimed: at + 1, Room: len(octets)}
		return false
	}
	m.Type = Type(octets[at])
	if m.format = formats[framing.Variant][m.Type]; m.Type == PAM {
		m.findCarried()
	}
	return m.format != nil && !m.format.opaque
}

// findInTurn finds the parameters of a flawless message in which each begins where the
// last one ended, as in nearly all. It reports false, and leaves m as it was, for any other.
func (m *Message) findInTurn() bool {
	octets, found, at := m.Octets, m.Parameters, m.bodyAt()
	for _, p := range m.format.fixedPart {
		found = appendParameter(found, p.Code, Fixed, at, p.size)
		at += p.size
	}
	pointer, body := at, at+m.pointers()
	if at = body; at > len(octets) {
		return false
	}
	for _, code := range m.format.variable {
		if at >= len(octets) || pointer+int(octets[pointer]) != at {
			return false
		}
		found = appendParameter(found, code, Variable, at+1, int(octets[at]))
		pointer, at = pointer+1, at+1+int(octets[at])
	}
	endAt := 0
	if pointer < body && octets[pointer] != 0 {
		if pointer+int(octets[pointer]) != at {
			return false
		}
		for ; at+1 < len(octets) && Code(octets[at]) != EndOfOptional; at += 2 + int(octets[at+1]) {
			found = appendParameter(found, Code(octets[at]), Optional, at+2, int(octets[at+1]))
		}
		if at >= len(octets) || Code(octets[at]) != EndOfOptional {
			return false
		}
		endAt, at = at, at+1
	}
	if at != len(octets) {
		return false
	}
	m.Parameters, m.endAt, m.mandatoryTiles = found, endAt, true
	return true
}

// findInAnyOrder finds what it can of any message's parameters, and notes its flaw.
func (m *Message) findInAnyOrder() {
	at := m.bodyAt()
	if need := at + m.format.fixedSize + m.pointers(); len(m.Octets) < need {
		m.note(Flaw{Kind: Unfinished, Claimed: need, Room: len(m.Octets)})
	}
	for _, p := range m.format.fixedPart {
		if at+p.size > len(m.Octets) {
			return
		}
		m.Parameters = appendParameter(m.Parameters, p.Code, Fixed, at, p.size)
		at += p.size
	}
	if m.Flaw.Kind == Sound {
		m.followPointers(at)
	}
}

// findCarried takes the layout of a pass-along message from the message inside it.
func (m *Message) findCarried() {
	at := m.TypeAt() + 1
	if at == len(m.Octets) {
		m.note(Flaw{Kind: Unfinished, Claimed: at + 1, Room: at})
	} else if carried := Type(m.Octets[at]); formats[m.Variant][carried] != nil {
		m.Carried, m.format = carried, formats[m.Variant][carried]
	}
}

// bodyAt returns where the fixed part begins.
func (m *Message) bodyAt() int {
	if m.Carried != 0 {
		return m.TypeAt() + 2
	}
	return m.TypeAt() + 1
}

// appendParameter fills it in where it will stay, as copying what has just been written stalls.
func appendParameter(list []Parameter, code Code, placement Placement, start, size int) []Parameter {
	list = append(list, Parameter{})
	p := &list[len(list)-1]
	p.Code, p.Placement, p.start, p.end = code, placement, int32(start), int32(start+size)
	return list
}

// pointers returns how many pointers the message has.
func (m *Message) pointers() int {
	count := len(m.format.variable)
	switch first := m.bodyAt() + m.format.fixedSize; {
	case m.format.optional == noOptional:
		return count
	case m.format.optional == optionalIfRoom && (first >= len(m.Octets) || count > 0 && int(m.Octets[first]) <= count):
		return count
	}
	return count + 1
}

// followPointers finds the variable and the optional parameters. Q.763 lets them
// stand in any order, so the room for each ends where the nearest other begins.
func (m *Message) followPointers(first int) {
	octets, variable := m.Octets, m.format.variable
	body := first + m.pointers()
	claimed, optionalAt := body, 0
	for at := first; at < body; at++ {
		code, target := EndOfOptional, at+int(octets[at])
		if at-first < len(variable) {
			code = variable[at-first]
		} else if target == at {
			break // no optional part
		}
		room, shared := m.roomAt(target, at, first, body)
		switch {
		case target < body || target >= len(octets) || shared:
			m.note(Flaw{Kind: BadPointer, At: at, Code: code, Claimed: target - at, Room: len(octets) - 1 - at})
		case code == EndOfOptional:
			optionalAt = target
		default:
			claimed += 1 + m.addSized(code, Variable, target, room)
		}
	}
	if optionalAt == 0 {
		m.mandatoryTiles = m.Flaw.Kind == Sound && claimed == len(octets)
	} else {
		m.mandatoryTiles = m.Flaw.Kind == Sound && claimed == optionalAt
		room, _ := m.roomAt(optionalAt, body-1, first, body)
		claimed += m.findOptional(optionalAt, room) - optionalAt
	}
	if claimed < len(octets) {
		m.note(Flaw{Kind: Stray, At: m.firstStray(body), Claimed: len(octets) - claimed})
	}
}

// roomAt returns where the room for the parameter at target ends, and whether a
// pointer before its own leads there too.
func (m *Message) roomAt(target, own, first, body int) (end int, shared bool) {
	end = len(m.Octets)
	for at := first; at < body; at++ {
		if other := at + int(m.Octets[at]); other > target {
			end = min(end, other)
		} else if other == target && at < own {
			shared = true
		}
	}
	return end, shared
}

// addSized adds the parameter whose length octet is at the position, and
// returns the size of its value.
func (m *Message) addSized(code Code, placement Placement, lengthAt, limit int) int {
	length, room := int(m.Octets[lengthAt]), limit-lengthAt-1
	m.Parameters = appendParameter(m.Parameters, code, placement, lengthAt+1, min(length, room))
	if length > room {
		m.Parameters[len(m.Parameters)-1].Overruns = true
		m.note(Flaw{Kind: Overrun, At: lengthAt, Code: code, Claimed: length, Room: room})
	}
	return min(length, room)
}

// findOptional finds the optional parameters and returns where they end.
//
// Party Information says its own length three times. Where the outer one
// derails the walk and the inner two agree, they are believed, so that one wrong
// octet costs neither the name nor the parameters after it.
func (m *Message) findOptional(at, limit int) int {
	count, flaw := len(m.Parameters), m.Flaw
	end := m.walkOptional(at, limit, false)
	if (m.Flaw != flaw || end < limit) && m.hasPartyInformation() {
		m.Parameters, m.Flaw, m.endAt = m.Parameters[:count], flaw, 0
		end = m.walkOptional(at, limit, true)
	}
	return end
}

func (m *Message) walkOptional(at, limit int, believeInner bool) int {
	for at < limit {
		code := Code(m.Octets[at])
		if code == EndOfOptional {
			m.endAt = at
			return at + 1
		}
		if at+1 == limit {
			break
		}
		size := m.addSized(code, Optional, at+1, limit)
		if believeInner && code == PartyInformation {
			if inner, agreed := innerSize(m.Octets[at+2 : limit]); agreed {
				size = inner
				m.Parameters[len(m.Parameters)-1].end = int32(at + 2 + size)
			}
		}
		at += 2 + size
	}
	m.note(Flaw{Kind: Unended, At: limit - 1})
	return limit
}

// firstStray returns the first position from at on that no parameter claims.
func (m *Message) firstStray(at int) int {
	for _, p := range m.inOrder() {
		if p.At() == at {
			at = int(p.end)
		}
	}
	if at == m.endAt {
		at++
	}
	return at
}
