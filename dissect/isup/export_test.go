package isup

// ParsedInAnyOrder is [Message.Parse] without its short cut.
func ParsedInAnyOrder(octets []byte, framing Framing) *Message {
	m := new(Message)
	if m.Parse(octets, framing); m.format != nil && !m.format.opaque {
		m.Parameters, m.Flaw, m.endAt, m.mandatoryTiles = nil, Flaw{}, 0, false
		m.findInAnyOrder()
	}
	return m
}
