package dissect

// Def is the static definition of a field. Several definitions may share a
// name when one field reads differently in different places.
type Def struct {
	Name  string // serves filters, columns and JSON: "adv800.cin"
	Alias string // a second name, if it has one: "cdb.4010"
	Label string // what people see: "Call identifier number"
	About string // a sentence for the field reference
	Type  Type
	Role  FieldRole

	Size         int    // its octets, where they are always as many; a filter refuses what cannot fit
	Mask         uint32 // for a bit field, its bits in the octets it shares
	LittleEndian bool
	Hex          bool   // show an integer in hexadecimal
	Unit         string // shown after an integer: "s"
	Blank        string // shown for a number that has no digits: "not available"
	Caption      string // shown for a field that has no value: what a group holds
	Names        Names  // the meanings of an integer's values
	// Wordings are other words for those values, as a terminal's log may have them.
	Wordings []Wording
	// Worded says that the integers are our own, so that only their names are shown.
	Worded bool
	// Tags opens the names by which elements are asked for, "cdb.", on the field that
	// stands for any element. A filter may then name any tag, even one that no catalog has.
	Tags    string
	Privacy Privacy
	// Sources are the fields that a derived field only restates.
	Sources []*Def
	// Heading is how many of a group's first sub-fields only restate it, as a tag and a length
	// do. Annotated hex puts their octets on the group's own line.
	Heading int
	// Unlisted keeps a field out of the tree: only a search by name finds it. See
	// [Cursor.Restate]. What its Parts record must be unlisted too.
	Unlisted bool

	// Read replaces the way Type reads the value.
	Read func(Field) Value
	// Write is the reverse of Read. See [Def.Encode].
	Write func(old []byte, v Value) ([]byte, error)
	// Show replaces the way the value is displayed.
	Show func(Field) string
	// Alone says that Read and Show go by the field's own bits alone, so that a [Memo] may keep their results.
	Alone bool
	// Parts dissects the field's octets into sub-fields. It runs only when they
	// are asked for, so it must depend on nothing but the cursor.
	Parts func(*Cursor)
	// Holds lists the names and aliases that Parts can give, at any depth, so that
	// a search for any other need not run it. A name stands also for those under
	// it: "sctp" for "sctp.srcport". Those under "data" go without saying, and nil
	// stands for all. See [NamesIn].
	Holds []string
	// Lead dissects the first sub-fields, which Parts then steps over. A search for one of
	// the names in Leads, which Parts must not give, runs nothing more.
	Lead  func(*Cursor)
	Leads []string
}

// Names gives the meanings of an integer field's values.
type Names map[int64]string

// Wording is the specification's own words for a value, and the usual short forms.
type Wording struct {
	Value int64
	Words string // with commas between them
	// In, if set, lists the only types of message in which the words mean that.
	In []int64
}

// Type says how a field's octets become its value.
type Type uint8

// The types of field.
const (
	Group     Type = iota // no value of its own, only sub-fields
	Uint                  // an unsigned integer, shifted down if masked
	Int                   // a two's complement integer
	Flag                  // one masked bit: 0 or 1
	Text                  // characters; an octet above 0x7F reads as Latin-1
	Digits                // a string of digits; characters, unless Read says otherwise
	Octets                // the octets, as a hexadecimal string
	Time                  // seconds since 1970; in a derived field, nanoseconds
	Address               // an IPv4, IPv6 or MAC address, by its length
	Undefined             // content that the specification says to discard
	Undecoded             // octets that could not be read; the label says why
	Seconds               // a derived length of time, in nanoseconds, whose text is seconds
)

var typeNames = [...]string{
	Group: "group", Uint: "integer", Int: "signed integer", Flag: "flag", Text: "text",
	Digits: "digits", Octets: "octets", Time: "time", Address: "address",
	Undefined: "undefined", Undecoded: "undecoded", Seconds: "seconds",
}

func (t Type) String() string { return typeNames[t] }

// FieldRole says what a field is for, where generic code must treat it apart.
type FieldRole uint8

// The roles of a field. Most fields have none: they say something of their own.
const (
	Length    FieldRole = iota + 1 // how many octets something has
	Pointer                        // where something begins
	Checksum                       // worked out from other octets
	Tag                            // which element follows
	Filler                         // it only fills space
	Position                       // where the record is in its input, which one lost frame changes
	PointCode                      // a signalling point, which may be written as 245-16-1

	// The roles that say what a field can tell of why a call went wrong. A field with
	// no role has that of the field which holds it.

	Attribute // something that a call has from its start, whatever holds it
	Link      // which way a record came
	Circuit   // a circuit's number, so that a run of values means something
	// Ending is known only once the call has been answered or has ended. It can be an
	// effect of a fault, but hardly its cause.
	Ending
	// Bookkeeping is about the record rather than its call: a serial number, a part of a
	// time, a carrier's own flags.
	Bookkeeping
)

// IsStructure reports whether the role is to hold a record together, so that the
// field follows from the rest.
func (r FieldRole) IsStructure() bool { return r >= Length && r <= Filler }

// Catalog lists the definitions of one protocol, in the order they were added.
type Catalog []*Def

// Add lists a definition and returns it. It is meant for package-level
// variables, so that a field cannot be defined without being listed.
func (c *Catalog) Add(def Def) *Def {
	*c = append(*c, &def)
	return &def
}

// Fields lists the definitions that every protocol shares.
var Fields Catalog

// Leaves for octets that have no field of their own.
var (
	CutShort = Fields.Add(Def{Name: "data.cut_short", Label: "Cut short", Type: Undecoded,
		About: "The start of a field whose remaining octets are missing."})
	Unrecognised = Fields.Add(Def{Name: "data.unrecognised", Label: "Not recognised", Type: Undecoded,
		About: "Octets that the layout has no place for."})
	Padding = Fields.Add(Def{Name: "data.padding", Label: "Padding", Type: Undecoded, Role: Filler,
		About: "Octets that only fill space."})
	Unframed = Fields.Add(Def{Name: "data.unframed", Label: "Unframed octets", Type: Undecoded,
		About: "Octets that belong to no datagram or block."})
)
