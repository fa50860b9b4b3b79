package datagram

import "github.com/cdrscope/cdrscope/dissect"

// A feed's datagrams are laid out in a dozen ways, so each way is annotated once.
const mostTypes, mostLayouts = 8, 8 // of each

// layout is where the fields lie in some intact datagrams of one type.
type layout struct {
	length  int
	choices Choices
	fields  dissect.Layout
}

func (d *Decoder) annotateDatagram(c *dissect.Cursor) {
	g := &d.datagram
	if g.Damage != Intact || g.Message == nil || g.Type >= mostTypes {
		g.Annotate(c)
		return
	}
	choices, known := g.Message.Choices(), d.layouts[g.Type]
	for i := range known {
		if known[i].length == g.Length && known[i].choices == choices {
			d.record.Repeat(&known[i].fields)
			return
		}
	}
	g.Annotate(c)
	if len(known) < mostLayouts {
		d.layouts[g.Type] = append(known, layout{g.Length, choices, d.record.Layout()})
	}
}
