package feed

import (
	"io"
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cms"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// The feeds in scenarios.
var (
	Advantage800Scenario   = scenarioOf(adv800.Feed, adv800.Fields, adv800.CallAnswered, newAdvantage800Messages)
	CallManagementScenario = scenarioOf(cms.Feed, cms.Fields, cms.CallDetailMessage, func() messages { return &callManagementMessages{opening} })
)

// messages are what is particular to one feed.
type messages interface {
	// write makes a message's data in the sketch, with lawful values for what is not set.
	write(k *scenario.Sketch, kind datagram.Type, settings scenario.Settings) error
	// note takes note of a message that was written.
	note(datagram.Message)
}

func scenarioOf(feed *datagram.Feed, fields dissect.Catalog, usual datagram.Type, start func() messages) *scenario.Format {
	return &scenario.Format{Name: feed.Format, Fields: slices.Concat(datagram.Fields, fields), New: func(options *scenario.Options) scenario.Builder {
		b := &builder{feed: feed, usual: usual, messages: start(), dissector: feed.NewDissector()}
		b.data.Options, b.data.Annotate = options, b.annotateData
		b.whole.Options, b.whole.Annotate, b.whole.What = options, b.annotateWhole, "a datagram without data"
		return b
	}}
}

// builder makes a feed.
type builder struct {
	feed        *datagram.Feed
	usual       datagram.Type // that of a record that names none
	messages    messages
	dissector   datagram.Dissector
	kind        datagram.Type // of the record at hand
	data, whole scenario.Sketch
	out         []byte
}

func (b *builder) annotateData(c *dissect.Cursor) {
	if message := b.dissector(b.kind, c.Peek()); message != nil {
		message.Annotate(c)
	}
	c.Rest(datagram.DataField)
}

func (b *builder) annotateWhole(c *dissect.Cursor) {
	(&datagram.Datagram{Feed: b.feed, Octets: c.Peek()}).Annotate(c)
}

var framingFields = []string{datagram.SyncField.Name, datagram.LengthField.Name, datagram.HeaderSumField.Name, datagram.DataSumField.Name}

func (b *builder) Add(settings scenario.Settings) error {
	octets, err := b.build(settings)
	b.out = append(b.out, octets...)
	b.note()
	return err
}

func (b *builder) note() {
	if message := b.dissector(b.kind, b.data.Octets); message != nil {
		b.messages.note(message)
	}
}

func (b *builder) Finish(out io.Writer) error {
	_, err := out.Write(b.out)
	return err
}

func (b *builder) build(settings scenario.Settings) ([]byte, error) {
	b.kind, b.data.Octets = b.usual, b.data.Octets[:0]
	if len(settings) == 1 && settings[0].Name == scenario.Hex {
		b.kind = datagram.Heartbeat
		return []byte(settings[0].Text), nil
	}
	framing, content := settings.Split(framingFields...)
	kinds, content := content.Split(b.feed.Type.Name)
	if kinds != nil {
		kind, err := b.data.Options.Integer(kinds[0], b.feed.Type, math.MaxUint8)
		if err != nil {
			return nil, err
		}
		b.kind = datagram.Type(kind)
	}
	if err := b.writeData(content); err != nil {
		return nil, err
	}
	if size := len(b.data.Octets); size > math.MaxUint8 {
		return nil, settings[0].Errorf("a datagram has at most %d octets of data, and this one would have %d", math.MaxUint8, size)
	}
	b.whole.Octets = datagram.Append(b.whole.Octets[:0], b.kind, b.data.Octets)
	if sum, given := framing.Get(datagram.DataSumField.Name); given && len(b.data.Octets) == 0 {
		return nil, sum.Errorf("a datagram without data has no %s", sum.Name)
	}
	sums, header := framing.Split(datagram.HeaderSumField.Name, datagram.DataSumField.Name)
	if err := b.whole.Apply(header); err != nil {
		return nil, err
	}
	if len(b.whole.Octets) >= datagram.HeaderSize {
		datagram.SealHeader(b.whole.Octets)
	}
	err := b.whole.Apply(sums)
	return b.whole.Octets, err
}

func (b *builder) writeData(settings scenario.Settings) error {
	if raw, given := settings.Get(scenario.Hex); given {
		_, settings = settings.Split(scenario.Hex)
		b.data.Octets, b.data.What = append(b.data.Octets, raw.Text...), "these octets"
		return b.data.Apply(settings)
	}
	b.data.What = "a datagram of the type " + scenario.OfInteger(b.feed.Type, int64(b.kind)).Text + "; give the " + b.feed.Type.Name + " that has it"
	return b.messages.write(&b.data, b.kind, settings)
}

func (b *builder) Describe(record *dissect.Record) []scenario.Settings {
	if record == nil {
		return nil
	}
	switch content := record.Content.(type) {
	case *datagram.Datagram:
		settings := b.describe(record, content)
		_, _ = b.build(settings)
		b.note()
		return []scenario.Settings{settings}
	case *datagram.Noise:
		return []scenario.Settings{{scenario.OfHex(record.Data)}}
	}
	return nil
}

func (b *builder) describe(record *dissect.Record, d *datagram.Datagram) scenario.Settings {
	if d.Damage == datagram.Interrupted || d.Damage == datagram.Truncated || len(record.Data) < datagram.HeaderSize {
		return scenario.Settings{scenario.OfHex(record.Data)}
	}
	var values scenario.Settings
	for field := range record.Fields() {
		def := field.Def()
		isStated := field.Value().Kind != dissect.NoValue && def.Parts == nil && !slices.Contains(framingFields, def.Name)
		if !isStated {
			continue
		}
		for _, source := range def.Sources {
			_, values = values.Split(source.Name)
		}
		values = append(values, scenario.Of(field))
	}
	kind := values[0]
	if settings, exact := scenario.Refine(record, values, b.build); exact {
		return settings
	}
	data := record.Data[datagram.HeaderSize:max(datagram.HeaderSize, len(record.Data)-1)]
	if settings, exact := scenario.Refine(record, scenario.Settings{kind, scenario.OfHex(data)}, b.build); exact {
		return settings
	}
	return scenario.Settings{scenario.OfHex(record.Data)}
}

// The numbers of a call that names none.
const usualCaller, usualTollFree, usualLine = "6135550164", "8005550199", "4165550107"

// advantage800Messages gives a message what it shares with the earlier ones of its call.
type advantage800Messages struct {
	dissector datagram.Dissector
	now       time.Time
	highest   uint32                  // CIN
	last      map[uint32]CallProgress // by CIN
	answered  []uint32                // CINs in order, of which some may have been released since
}

func newAdvantage800Messages() messages {
	return &advantage800Messages{dissector: adv800.Feed.NewDissector(), now: opening, last: map[uint32]CallProgress{}}
}

// latestUp returns the CIN of the latest call that is answered and not released, or else the next CIN.
func (a *advantage800Messages) latestUp() uint32 {
	for ; len(a.answered) > 0; a.answered = a.answered[:len(a.answered)-1] {
		if cin := a.answered[len(a.answered)-1]; a.last[cin].Type == adv800.CallAnswered {
			return cin
		}
	}
	return a.nextCIN()
}

func (a *advantage800Messages) nextCIN() uint32 {
	const highestCIN = 1<<24 - 1
	return a.highest%highestCIN + 1
}

func (a *advantage800Messages) write(k *scenario.Sketch, kind datagram.Type, settings scenario.Settings) error {
	switch {
	case kind == adv800.EventMessage:
		k.Octets = append(k.Octets, Text(a.now, "").Data()...)
	case adv800.CallIncomplete <= kind && kind <= adv800.CallReleased:
		return a.writeProgress(k, kind, settings)
	}
	return k.Apply(settings)
}

// writeProgress writes the message twice: once to learn what the settings say, and again
// with the usual values that agree with that.
func (a *advantage800Messages) writeProgress(k *scenario.Sketch, kind datagram.Type, settings scenario.Settings) error {
	const callerHungUp = 2
	m := CallProgress{CIN: a.nextCIN(), Time: a.now, Dialed: usualTollFree, Originating: usualCaller, Conversion: usualLine}
	if kind == adv800.CallReleased {
		m.CIN = a.latestUp()
	}
	if settings.Has(adv800.DurationField.Name) {
		m.Flags |= adv800.DurationValid
	}
	if settings.Has(adv800.CauseField.Name) {
		m.Flags |= adv800.CauseValid
	}
	// The flags come last, so that a value can be given with its valid flag reset.
	flags, values := settings.Split(flagNames...)
	settings, k.Octets = append(values, flags...), m.Data()
	if err := k.Apply(settings); err != nil {
		return err
	}
	given := a.dissector(kind, k.Octets).(*adv800.CallProgress)

	last, goesOn := a.last[given.CIN]
	if goesOn {
		m.Dialed, m.Originating = last.Dialed, last.Originating
	}
	if last.Type == adv800.CallAnswered && kind == adv800.CallReleased {
		m.Conversion, m.Flags = last.Conversion, m.Flags|last.Flags&legFlags
		m.Time = last.Time.Add(time.Duration(given.Duration) * time.Second)
	}
	if given.Flags.Has(adv800.DisplayBlocked) {
		m.Originating = m.Originating[:min(len(m.Originating), 6)]
	}
	if given.Flags.Has(adv800.CallPrompter | adv800.CourtesyResponse) {
		m.Conversion = ""
	}
	if given.HasCause() {
		m.Cause = callerHungUp // which every type has
	}
	k.Octets = m.Data()
	return k.Apply(settings)
}

var flagNames = func() (names []string) {
	for _, def := range adv800.FlagFields {
		names = append(names, def.Name)
	}
	return append(names, adv800.FlagsField.Name)
}()

// legFlags are those that a release shares with its answer (§4.2.7).
const legFlags = adv800.InwardOverflow | adv800.DisplayBlocked | adv800.CourtesyResponse | adv800.CallPrompter

func (a *advantage800Messages) note(message datagram.Message) {
	if at, exists := message.Time(); exists {
		a.now = at
	}
	if m, isProgress := message.(*adv800.CallProgress); isProgress {
		a.highest = max(a.highest, m.CIN)
		a.last[m.CIN] = CallProgress{Type: m.Type, Time: a.now, Flags: m.Flags,
			Dialed: m.Dialed.String(), Originating: m.Originating.String(), Conversion: m.Conversion.String()}
		if m.Type == adv800.CallAnswered {
			a.answered = append(a.answered, m.CIN)
		}
	}
}

// callManagementMessages places each call a second after the last, so that none is a duplicate.
type callManagementMessages struct{ next time.Time }

func (c *callManagementMessages) write(k *scenario.Sketch, kind datagram.Type, settings scenario.Settings) error {
	if kind != cms.CallDetailMessage {
		return k.Apply(settings)
	}
	usual := CallDetail{Code: advantage800, Type: cms.TerminatingCall, Answered: cms.Yes, Connect: c.next,
		Originating: usualCaller, Dialed: usualTollFree, Terminating: usualLine}
	k.Octets = append(k.Octets, usual.Data()...)
	if err := k.Apply(settings); err != nil {
		return err
	}
	// The elapsed time includes the ringing, and is all ringing if there was no answer.
	const talk = 60
	value := func(def *dissect.Def) int64 {
		if field := k.Find(def.Name); field.Exists() {
			return field.Value().Int
		}
		return 0
	}
	switch isAnswered := value(cms.AnsweredField) != int64(cms.No); {
	case !settings.Has(cms.ElapsedField.Name) && isAnswered:
		k.Set(cms.ElapsedField.Name, dissect.OfInt(value(cms.RingField)+talk))
	case !settings.Has(cms.ElapsedField.Name):
		k.Set(cms.ElapsedField.Name, dissect.OfInt(value(cms.RingField)))
	case !settings.Has(cms.RingField.Name) && !isAnswered:
		k.Set(cms.RingField.Name, dissect.OfInt(value(cms.ElapsedField)))
	}
	return nil
}

func (c *callManagementMessages) note(message datagram.Message) {
	if at, exists := message.Time(); exists && at.Unix() < math.MaxInt32 {
		c.next = at.Add(time.Second)
	}
}
