package calls_test

import (
	"cmp"
	"fmt"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// The switches a, b and c are 1, 2 and 3.
var ab, ba, bc, cb = ss7.Between(1, 2), ss7.Between(2, 1), ss7.Between(2, 3), ss7.Between(3, 2)

const (
	digitsField, checkField, continuityField  = "isup.subsequent_number", "isup.continuity_check_indicator", "isup.continuity_indicator"
	rangeField, statusField, supervisionField = "isup.range", "isup.status", "isup.cgs_message_type"
)

// sipMessage is a request, or a response if it has a status.
type sipMessage struct {
	method   string
	status   int
	sequence int
	callID   string
	target   string // the number in a request's URI
	reason   int    // a cause of Q.850
	inDialog bool   // an INVITE's To has a tag
	body     ss7.Step
}

func request(method string, sequence int) sipMessage {
	return sipMessage{method: method, sequence: sequence}
}

func response(status int, to sipMessage) sipMessage {
	return sipMessage{method: to.method, sequence: to.sequence, status: status}
}

var (
	invite           = sipMessage{method: "INVITE", sequence: 1, body: ab(0, isup.IAM)}
	ack, cancel, bye = request("ACK", 1), request("CANCEL", 1), request("BYE", 2)
)

func sip(seconds float64, from, to int, m sipMessage) ss7.Step {
	first, tag := fmt.Sprintf("SIP/2.0 %d Status", m.status), ";tag=2"
	if m.status == 0 {
		first = fmt.Sprintf("%s sip:%s@example.net SIP/2.0", m.method, cmp.Or(m.target, ss7.Called))
		if (m.method == "INVITE" || m.method == "CANCEL") && !m.inDialog {
			tag = ""
		}
	}
	var headers string
	var body []byte
	if m.body.Type != 0 {
		const circuitCode = 2
		headers, body = "Content-Type: application/ISUP;version=ansi92\r\n", m.body.Message().Octets()[circuitCode:]
	}
	if m.reason != 0 {
		headers += fmt.Sprintf("Reason: Q.850;cause=%d\r\n", m.reason)
	}
	text := fmt.Appendf(nil, "%s\r\nVia: SIP/2.0/UDP 10.0.0.%d\r\nFrom: <sip:%s@example.org>;tag=1\r\nTo: <sip:%s@example.net>%s\r\n"+
		"Call-ID: %s\r\nCSeq: %d %s\r\n%sContent-Length: %d\r\n\r\n%s",
		first, from, ss7.Calling, ss7.Called, tag, cmp.Or(m.callID, "a@example.org"), m.sequence, m.method, headers, len(body), body)
	return ss7.Step{Seconds: seconds, From: from, To: to, SIP: text}
}
