// Package adv800 judges the messages of Stentor's Advantage 800 Call Detail
// Service, issue 3. It looks only at datagrams whose checksums hold.
package adv800

import (
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

// Set is the rules of the feed's messages.
var Set = &rules.Set{
	Rules: slices.Concat(lengthChecks, stampChecks, numberChecks, flagChecks, callChecks, eventChecks).Rules(),
	Start: start, SkipsFrames: true,
}

// message is a message of either kind, with what is known of its call.
type message struct {
	datagram *datagram.Datagram
	call     *adv800.CallProgress // nil for an event
	event    *adv800.Event        // nil for a call progress message
	complete bool
	stamp    adv800.Stamp
	history
}

func start(p *rules.Pass) rules.Checker {
	progressChecks := slices.Concat(lengthChecks, stampChecks, numberChecks, flagChecks)
	judgeLength, judgeEvent := lengthChecks.BindStateless(p), slices.Concat(lengthChecks, stampChecks, eventChecks).BindStateless(p)
	judgeProgress, passProgress := progressChecks.BindStateless(p), progressChecks.BindConformant(p)
	judgeCall, passCall := callChecks.Bind(p), callChecks.BindConformant(p)
	m := new(message)
	return func(record *dissect.Record) {
		if record.Damaged && !record.Carrier {
			m.noteLoss(record)
			return
		}
		d, ok := record.Content.(*datagram.Datagram)
		if !ok {
			return
		}
		switch content := d.Message.(type) {
		case *adv800.CallProgress:
			if m.set(d, content, nil, content.Complete, content.Stamp); !m.complete {
				judgeLength(m)
				m.noteLoss(record)
				return
			}
			if m.recall(&p.Calls().Updates()[0], record); p.Hidden() || m.isConformant() {
				passProgress(m, m.class())
			} else {
				judgeProgress(m)
			}
			if m.fitsItsCall() {
				passCall(m, m.classInCall())
			} else {
				judgeCall(m)
			}
			m.stream.advance(m.at)
		case *adv800.Event:
			if m.set(d, nil, content, content.Complete, content.Stamp); m.complete {
				judgeEvent(m)
			} else {
				judgeLength(m)
			}
		}
	}
}

func (m *message) set(d *datagram.Datagram, call *adv800.CallProgress, event *adv800.Event, complete bool, stamp adv800.Stamp) {
	m.datagram, m.call, m.event, m.complete, m.stamp = d, call, event, complete, stamp
}

func (m *message) typeName() string { return adv800.TypeName(m.datagram.Type) }

func clause(section string) string { return "Advantage 800 §" + section }
