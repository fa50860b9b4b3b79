package isup

// ParsedInAnyOrder is [Message.Parse] without its short cut.
func ParsedInAnyOrder(octets []byte, framing Framing) *Message {
	m := new(Message)
	if m.open(octets, framing) {
		m.findInAnyOrder()
	}
	return m
}
