package analyze

import (
	"bytes"
	"errors"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/table/calltable"
	"github.com/cdrscope/cdrscope/rules"
)

// tableFormat has no rules, so it is read only where calls are wanted: see [Opener.WithTables].
var tableFormat = &Descriptor{
	Name: calltable.Format, Fields: []dissect.Catalog{calltable.CellFields}, Recording: calltable.Recording, Claimed: true,
	Open: func(source *dissect.Source, options Options) dissect.Reader {
		return calltable.NewRecords(source, options.Profile.Layout())
	},
}

// WithTables returns an opener that also lets tables of calls through, as text or as a
// workbook's sheets. The profile may be nil.
func (o Opener) WithTables(profile *rules.Profile) Opener {
	o.Claims = func(head []byte) bool {
		_, err := calltable.Open(bytes.NewReader(head), profile.Layout())
		return !errors.Is(err, calltable.ErrNoTable)
	}
	return o
}
