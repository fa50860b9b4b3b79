package vectors

// feedKit builds the cases of a feed whose usual message is an M.
type feedKit[M interface{ Datagram() []byte }] struct {
	*builder
	framing  framing
	usual    func() M // draws an ordinary message
	describe func(M) message
}

// draw makes a message from an ordinary one.
func (k *feedKit[M]) draw(change func(*M)) message {
	for {
		m := k.usual()
		change(&m)
		if !hasStraySync(m.Datagram()) {
			return k.describe(m)
		}
	}
}

func (k *feedKit[M]) ordinary() message { return k.draw(func(*M) {}) }

func (k *feedKit[M]) accepts(column, about string, change func(*M)) {
	k.play(Accept, reads(column), about, k.draw(change))
}

// twin plays an ordinary message, and then a changed copy. That defeats any way of spotting
// duplicates that does not look at the whole message.
func (k *feedKit[M]) twin(difference string, change func(*M)) {
	k.playTwins(difference, func() (first, second message) {
		m := k.usual()
		first = k.describe(m)
		change(&m)
		return first, k.describe(m)
	})
}

func (b *builder) playTwins(difference string, draw func() (first, second message)) {
	for {
		first, second := draw()
		if !hasStraySync(first.octets) && !hasStraySync(second.octets) {
			b.play(Accept, similarMessages, "the first of two messages that differ only in their "+difference, first)
			b.play(Accept, similarMessages, "the second of two messages that differ only in their "+difference, second)
			return
		}
	}
}
