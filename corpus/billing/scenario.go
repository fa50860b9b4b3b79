package billing

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Scenario is billing files in scenarios.
var Scenario = &scenario.Format{Name: cdb.Format, Fields: cdb.Fields, Options: []string{"variant", "header", "footer"}, New: newBuilder}

// builder makes a billing file.
type builder struct {
	options *scenario.Options
	tagging scenario.Tagging
	holders map[string][]int
	sketch  scenario.Sketch
	tag     cdb.Tag // of the element in the sketch
	file
	out []byte
}

func newBuilder(options *scenario.Options) scenario.Builder {
	b := &builder{options: options, holders: map[string][]int{}, file: file{now: opening, unended: map[string]Block{}}}
	b.tagging = scenario.Tagging{List: "cdb.element", Code: cdb.TagField, Length: cdb.ElementLengthField, MaxCode: math.MaxUint16, Holders: b.holdersOf}
	b.sketch = scenario.Sketch{Options: options, Usual: usualValues, What: "this element"}
	b.sketch.Annotate = func(c *dissect.Cursor) { b.tag.AnnotateValue(c) }
	return b
}

var usualValues = map[string]int64{"cdb.extension": 1, "cdb.cause.value": normalClearing, "cdb.user_service.rate": 16,
	"cdb.user_service.layer": 1, "cdb.nature": 3, "cdb.network.type": 2}

// holdersOf gives the name that an ANSI and an ITU element share to that of the scenario's variant.
func (b *builder) holdersOf(name string) []int {
	tags, known := b.holders[name]
	if known {
		return tags
	}
	if tag, err := strconv.ParseUint(strings.TrimPrefix(name, "cdb."), 10, 16); err == nil {
		tags = []int{int(tag)}
	}
	var foreign []int
	for _, t := range cdb.Catalogue {
		isHeld := func(family string) bool { return name == family || strings.HasPrefix(name, family+".") }
		switch {
		case t.Field.Name != name && !slices.ContainsFunc(t.Field.Holds, isHeld):
		case t.IsANSI() && b.isITU() || t.IsITU() && !b.isITU():
			foreign = append(foreign, int(t.Tag))
		default:
			tags = append(tags, int(t.Tag))
		}
	}
	if tags == nil {
		tags = foreign
	}
	if own := slices.IndexFunc(tags, func(tag int) bool { return len(tags) > 1 && cdb.Tag(tag).Type().Field.Name == name }); own >= 0 {
		tags = tags[own : own+1]
	}
	b.holders[name] = tags
	return tags
}

func (b *builder) isITU() bool { return b.options.Variant != 0 && b.options.Variant != mtp3.ANSI }

func (b *builder) Add(settings scenario.Settings) error {
	if len(settings) == 1 && settings[0].Name == scenario.Hex {
		b.out = append(b.out, settings[0].Text...)
		return nil
	}
	block, tail, err := b.build(settings)
	if err != nil {
		return err
	}
	if b.lacksHeader(block.Type) && !b.options.NoHeader {
		first, _ := block.span()
		b.write(Header(cmp.Or(first, b.now)), nil)
		if block, tail, err = b.build(settings); err != nil { // a footer counts the header
			return err
		}
	}
	b.write(block, tail)
	return nil
}

func (b *builder) write(block Block, tail []byte) {
	b.out = append(block.AppendTo(b.out), tail...)
	b.note(block)
}

func (b *builder) Finish(out io.Writer) error {
	if b.open && !b.options.NoFooter {
		b.write(b.footer(), nil)
	}
	_, err := out.Write(b.out)
	return err
}

// build returns a block, and any octets that follow its elements within it.
func (b *builder) build(settings scenario.Settings) (block Block, tail []byte, err error) {
	own, keys := settings.Split(cdb.TypeField.Name, cdb.LengthField.Name, scenario.Hex)
	block.Type = cdb.EndOfCall
	if s, given := own.Get(cdb.TypeField.Name); given {
		kind, err := b.options.Integer(s, cdb.TypeField, math.MaxUint16)
		if err != nil {
			return block, nil, err
		}
		block.Type = cdb.BlockType(kind)
	}
	parts, err := b.tagging.Deal(b.options, keys, nil)
	if err != nil {
		return block, nil, err
	}
	if block, err = b.fill(block, parts); err != nil {
		return block, nil, err
	}
	raw, _ := own.Get(scenario.Hex)
	block.LengthError = len(raw.Text)
	size := block.size() + len(raw.Text)
	if s, given := own.Get(cdb.LengthField.Name); given {
		length, err := b.options.Integer(s, cdb.LengthField, cdb.MaxLength)
		block.LengthError += int(length) - size
		return block, []byte(raw.Text), err
	}
	if size > cdb.MaxLength {
		err = settings[0].Errorf("a block has at most %d octets, and this one would have %d", cdb.MaxLength, size)
	}
	return block, []byte(raw.Text), err
}

// fill gives a block the elements that are set, and those that it must have beside them.
func (b *builder) fill(block Block, parts []scenario.Part) (Block, error) {
	var absent []cdb.Tag
	listedFrom := 0
	block.Elements = make([]Element, 0, len(parts))
	for _, part := range parts {
		tag := cdb.Tag(part.Code)
		if len(part.Settings) == 1 && part.Settings[0].Form == scenario.Absent {
			absent = append(absent, tag)
			continue
		}
		element, err := b.element(tag, part.Settings)
		if err != nil {
			return block, err
		}
		block.Elements = append(block.Elements, element)
		if !part.Listed {
			listedFrom = len(block.Elements)
		}
	}
	usual := b.usual(block).Without(absent...)
	missing := slices.DeleteFunc(slices.Clone(usual.Elements), func(e Element) bool { return block.has(e.Tag) })
	keys := append(slices.Clip(block.Elements[:listedFrom]), missing...)
	opensWithCorrelator := listedFrom > 0 && keys[0].Tag == cdb.Correlator
	rank := func(e Element) int {
		switch {
		case e.Tag == cdb.Correlator && opensWithCorrelator:
			return 0
		case e.Tag == cdb.Correlator || e.Tag >= cdb.Version && e.Tag <= cdb.CallReference:
			return int(e.Tag)
		case e.Tag >= cdb.FileStart && e.Tag <= cdb.BlockCount && (!block.has(cdb.BlockCount) || !block.has(cdb.FileEnd)):
			return int(e.Tag)
		}
		return math.MaxUint16
	}
	slices.SortStableFunc(keys, func(x, y Element) int { return cmp.Compare(rank(x), rank(y)) })
	block.Elements = append(keys, block.Elements[listedFrom:]...)
	return block, nil
}

// blanks holds, by tag, the value that an element has until its fields are set.
var blanks sync.Map

func (b *builder) element(tag cdb.Tag, settings scenario.Settings) (Element, error) {
	framing, fields := settings.Split(cdb.ElementLengthField.Name, scenario.Hex)
	b.tag, b.sketch.Octets = tag, nil
	blank, made := blanks.Load(tag)
	switch raw, isRaw := framing.Get(scenario.Hex); {
	case isRaw:
		b.sketch.Octets = []byte(raw.Text)
	case made:
		b.sketch.Octets = bytes.Clone(blank.([]byte))
	case tag.Type() != nil:
		b.sketch.Extend(tag.Type().Blank()...)
		blanks.Store(tag, bytes.Clone(b.sketch.Octets))
	}
	if err := b.sketch.Apply(fields); err != nil {
		return Element{}, err
	}
	element := Element{Tag: tag, Value: b.sketch.Octets}
	if err := checkSize(element, fields); err != nil {
		return element, err
	}
	if len(element.Value) > cdb.MaxLength {
		return element, settings[0].Errorf("an element has at most %d octets", cdb.MaxLength)
	}
	if s, given := framing.Get(cdb.ElementLengthField.Name); given {
		length, err := b.options.Integer(s, cdb.ElementLengthField, cdb.MaxLength)
		element.LengthError = int(length) - len(element.Value)
		return element, err
	}
	return element, nil
}

// checkSize refuses a string of octets, such as a call reference, that its element has no room for or that does not fill it.
func checkSize(element Element, settings scenario.Settings) error {
	known := element.Tag.Type()
	if known == nil || known.Field.Type != dissect.Octets || len(settings) != 1 || settings[0].Form > scenario.Quoted {
		return nil
	}
	if least, most := known.Length(); least == most && len(element.Value) != most {
		return settings[0].Misfit(fmt.Errorf("it has %d hexadecimal digits; give any other number as {hex: …}", 2*most))
	}
	return nil
}
