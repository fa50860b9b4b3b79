package dissect

// Framing is how a format's records follow one another. A [Reader] reads what is
// there; this is for reasoning about octets that were lost or altered on the way.
type Framing struct {
	Format Format
	// Record is what one of its records is called.
	Record string

	// Signatures, if a file has one, are the ways that it opens; ? is any octet.
	// ForFile then returns the framing that the file's own header lays down.
	Signatures []string
	ForFile    func(head []byte) *Framing
	// Start is where the first record begins.
	Start int

	HeaderSize int
	// Size returns how long a header says that its record is, with the header, or 0
	// if no record has such a header.
	Size func(header []byte) int
	// Opens, if set, reports whether an octet may be a record's first.
	Opens func(octet byte) bool
	// Knows, if set, reports whether a header that has a size is one that the
	// specification defines. Only such a header is taken to have been damaged.
	Knows func(header []byte) bool

	// Holds, if set, tests what a record's last octets say of the rest. A part that fails it is only less likely.
	Holds func(record []byte) bool
	// Summed says that those are a sum of one octet, and that the header has one too.
	Summed bool
	// Parts, if set, frames the elements that exactly fill a record after its header.
	Parts *Framing

	// Telltale, if set, returns octets of a record among which a top bit is due, if it
	// has such. So many different Telltales without one are a sign of a 7-bit line.
	Telltale  func(record []byte) []byte
	Telltales int
}

// Announced returns the size of the record whose header opens some octets, or 0 if none does.
func (f *Framing) Announced(octets []byte) int {
	if len(octets) < f.HeaderSize {
		return 0
	}
	return f.Size(octets[:f.HeaderSize])
}
