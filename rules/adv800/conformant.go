package adv800

import (
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/rules"
)

// Nearly every call progress message is right, and these tests know most of those at
// once. Any other goes through the checks, which alone report.

// misplacedFlags are those that each type must not have.
var misplacedFlags = [...]adv800.Flags{
	adv800.CallIncomplete: adv800.DurationValid,
	adv800.CallAnswered:   adv800.OutwardOverflow | adv800.CauseValid,
	adv800.CallReleased:   adv800.OutwardOverflow,
}

// isConformant reports whether no check on the message alone can have anything to say.
func (m *message) isConformant() bool {
	c := m.call
	return m.datagram.Length == adv800.CallProgressSize && m.at != 0 && c.CIN != 0 &&
		c.Dialed.IsWhole() && isOriginalTollFree(c.Dialed.Area()) &&
		isOriginatingShape(c.Originating) && !(c.Flags.Has(adv800.DisplayBlocked) && c.Originating.IsWhole()) &&
		(c.Conversion == adv800.NoNumber || c.Conversion.IsWhole() && !c.Flags.Has(voiceServices)) &&
		!c.Flags.Has(misplacedFlags[c.Type]) && (!c.HasCause() || c.IsListedCause())
}

// class tells conformant messages apart by all that decides which of those checks apply.
func (m *message) class() rules.Class {
	flags := m.call.Flags
	return rules.Class(m.call.Type).With(flags.Has(adv800.DisplayBlocked)).With(flags.Has(voiceServices)).With(flags.Has(adv800.CauseValid))
}

// fitsItsCall reports whether none of the callChecks can have anything to say.
func (m *message) fitsItsCall() bool {
	u, s := m.update, m.stream
	if u.Repeat || m.call.CIN == 0 || m.at == 0 || s.latest == 0 || m.at < s.latest && !s.saidDisorder ||
		u.Legs.Settled.Ref != 0 || u.Legs.Expected && !m.keepsNumbers() {
		return false
	}
	return m.call.Type != adv800.CallReleased ||
		m.answer != nil && u.Legs.Earlier != nil && m.answer.Flags == u.Flags && (!m.isTimed() || m.lasted(int64(m.call.Duration)))
}

// classInCall tells such messages apart by all that decides which callChecks apply.
func (m *message) classInCall() (class rules.Class) {
	return class.With(m.answer != nil).With(m.update.Legs.Expected).With(m.isTimed())
}
