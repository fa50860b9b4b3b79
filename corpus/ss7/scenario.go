package ss7

import (
	"cmp"
	"io"
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/capture/capfile"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Scenario is captures in scenarios. A record is an ISUP message, which goes on M3UA.
var Scenario = &scenario.Format{Name: capture.Format, Fields: slices.Concat(capture.Fields()...), Options: []string{"variant"},
	New: func(options *scenario.Options) scenario.Builder {
		return &builder{options: options, network: newNetwork(), circuits: map[uint16]mtp3.Label{}, requests: map[awaited]scenario.Settings{}}
	}}

// builder makes a capture.
type builder struct {
	options      *scenario.Options
	writers      writers
	network      *network
	frames       []Frame
	cic, highest uint16                        // the circuit of the latest message, and the highest of any
	seizure      mtp3.Label                    // of the latest IAM
	requests     map[awaited]scenario.Settings // the parameters that each answer is to repeat
	circuits     map[uint16]mtp3.Label         // by CIC, the label of the latest message that was no reply
}

// The fields that say when and where a message goes.
const (
	timeField, epochField, relativeField, deltaField = "frame.time", "frame.time_epoch", "frame.time_relative", "frame.time_delta"
	variantField, opcField, dpcField                 = "mtp3.variant", "mtp3.opc", "mtp3.dpc"
	networkField, priorityField, slsField            = "mtp3.network_indicator", "mtp3.priority", "mtp3.sls"
)

// field returns the first definition of a name.
func field(name string) *dissect.Def { return definitions()[name] }

func (b *builder) writer(variant mtp3.Variant) *messageWriter {
	return b.writers.of(scenario.Options{Variant: variant, Zone: b.options.Zone})
}

func (b *builder) Add(settings scenario.Settings) (err error) {
	variants, settings := settings.Split(variantField)
	variant := cmp.Or(b.options.Variant, mtp3.ANSI)
	for _, s := range variants {
		if variant, err = mtp3.ParseVariant(s.Text); err != nil {
			return s.Errorf("%v", err)
		}
	}
	w := b.writer(variant)
	times, settings := settings.Split(timeField, epochField, relativeField, deltaField)
	route, content := settings.Split(opcField, dpcField, networkField, priorityField, slsField)
	at, err := b.timeOf(times)
	if err != nil {
		return err
	}
	message, err := b.messageOf(w, content)
	if err != nil {
		return err
	}
	label, err := b.labelOf(w.options, message, route)
	b.frames = append(b.frames, b.network.frame(at, label, message.Octets))
	return err
}

// groupAnswers has the answer to each request about a group of circuits.
var groupAnswers = map[isup.Type]isup.Type{isup.CGB: isup.CGBA, isup.CGU: isup.CGUA, isup.GRS: isup.GRA, isup.CQM: isup.CQR}

// awaited is an answer on a circuit.
type awaited struct {
	cic  uint16
	kind isup.Type
}

// messageOf puts an IAM on a new circuit, and any other message on the latest. An answer about a
// group repeats the request's parameters. Each holds only if the settings do not say otherwise.
func (b *builder) messageOf(w *messageWriter, settings scenario.Settings) (*isup.Message, error) {
	const circuits = 4095
	octets, err := w.build(settings, max(1, b.cic), b.highest%circuits+1)
	m := new(isup.Message)
	m.Parse(octets, isup.Framing{Variant: w.options.Variant, HasCIC: true})
	b.cic, b.highest = m.CIC, max(b.highest, m.CIC)
	_, parameters := settings.Split(isup.TypeFieldName, cicField)
	if answer, isRequest := groupAnswers[m.Type]; isRequest {
		b.requests[awaited{m.CIC, answer}], _ = parameters.Split(rangeField, statusField, supervisionField)
	}
	if request := b.requests[awaited{m.CIC, m.Type}]; request != nil && len(parameters) == 0 {
		return b.messageOf(w, append(settings, request...))
	}
	return m, err
}

// timeOf sets a message that has no time a tenth of a second after the one before.
func (b *builder) timeOf(times scenario.Settings) (time.Time, error) {
	first, previous, usual := Opening, Opening, Opening
	if len(b.frames) > 0 {
		first, previous = b.frames[0].Time, b.frames[len(b.frames)-1].Time
		usual = previous.Add(time.Second / 10)
	}
	if len(times) == 0 {
		return usual, nil
	}
	s := times[0]
	if len(times) > 1 {
		return usual, times[1].Errorf("%s has already given the time", s.Name)
	}
	value, err := b.options.Value(s, field(s.Name))
	if err != nil {
		return usual, err
	}
	at := value.Time
	if origin, isOffset := map[string]time.Time{epochField: time.Unix(0, 0), relativeField: first, deltaField: previous}[s.Name]; isOffset {
		at = origin.Add(time.Duration(value.Int))
	}
	if err := dissect.CheckTime(at, time.Nanosecond, 0, math.MaxUint32); err != nil {
		return at, s.Misfit(err)
	}
	return at, nil
}

// replies go against the message before them on their circuit, unless they are sent elsewhere.
var replies = []isup.Type{isup.ACM, isup.CON, isup.CPG, isup.ANM, isup.INR, isup.IDR, isup.RLC, isup.BLA, isup.UBA, isup.GRA,
	isup.CGBA, isup.CGUA, isup.CQR, isup.LPA, isup.UCIC, isup.CFN, isup.FAA, isup.FRJ, isup.UPA, isup.CRA, isup.CVR}

func (b *builder) labelOf(options *scenario.Options, m *isup.Message, route scenario.Settings) (mtp3.Label, error) {
	isReply := slices.Contains(replies, m.Type)
	label := b.circuits[m.CIC]
	if m.Type == isup.IAM {
		label = b.seizure
	}
	if label.Service == 0 || max(label.OPC, label.DPC) > options.Variant.MaxPointCode() {
		label = mtp3.Label{OPC: Switch(options.Variant, 1), DPC: Switch(options.Variant, 2)}
	}
	if isReply {
		label.OPC, label.DPC = label.DPC, label.OPC
	}
	label.Service, label.Network, label.Priority, label.SLS = mtp3.ISUP, nationalNetwork, 0, uint8(m.CIC&0x0F)
	usual := label
	for _, s := range route {
		most := map[string]int64{networkField: 3, priorityField: 3, slsField: math.MaxUint8}[s.Name]
		n, err := options.Integer(s, field(s.Name), cmp.Or(most, int64(options.Variant.MaxPointCode())))
		if err != nil {
			return label, err
		}
		switch s.Name {
		case opcField:
			label.OPC = mtp3.PointCode(n)
		case dpcField:
			label.DPC = mtp3.PointCode(n)
		case networkField:
			label.Network = uint8(n)
		case priorityField:
			label.Priority = uint8(n)
		case slsField:
			label.SLS = uint8(n)
		}
	}
	// One end alone turns the message round, if it is the other's.
	switch turned := label.OPC == label.DPC; {
	case turned && !route.Has(dpcField):
		label.DPC = usual.OPC
	case turned && !route.Has(opcField):
		label.OPC = usual.DPC
	}
	if !isReply {
		b.circuits[m.CIC] = label
	}
	if m.Type == isup.IAM {
		b.seizure = label
	}
	return label, nil
}

func (b *builder) Finish(out io.Writer) error {
	format := capfile.Pcap
	if b.options.Pcapng {
		format = capfile.Pcapng
	}
	isFine := slices.ContainsFunc(b.frames, func(f Frame) bool { return f.Time.Nanosecond()%1000 != 0 })
	return writeAll(capfile.NewWriter(out, format), slices.Values(b.frames), isFine)
}

func (b *builder) Describe(record *dissect.Record) (all []scenario.Settings) {
	if record == nil {
		return nil
	}
	frame, isFrame := record.Content.(*capture.Frame)
	for i := 0; isFrame && i < len(frame.Messages); i++ {
		m := &frame.Messages[i]
		b.options.Variant = cmp.Or(b.options.Variant, m.Variant)
		var settings scenario.Settings
		if at, timed := frame.Time(); timed {
			settings = append(settings, scenario.Setting{Name: timeField, Text: dissect.OfMoment(at).String()})
		}
		if m.Variant != b.options.Variant {
			settings = append(settings, scenario.Setting{Name: variantField, Text: m.Variant.String()})
		}
		if m.Labelled {
			settings = append(settings, scenario.Setting{Name: opcField, Text: m.OPC()}, scenario.Setting{Name: dpcField, Text: m.DPC()})
		}
		if m.Labelled && m.Label.Network != nationalNetwork {
			settings = append(settings, scenario.OfInteger(field(networkField), int64(m.Label.Network&3)))
		}
		octets := m.Octets
		if !m.HasCIC {
			octets = append([]byte{0, 0}, octets...)
		}
		content := b.writer(m.Variant).describe(octets)
		if m.Cut || m.Garbled {
			content[0].Comment = "the capture cut or garbled this message"
		}
		all = append(all, slices.Concat(content[:1], settings, content[1:]))
	}
	return all
}
