// Package corpus makes inputs: its subpackages write each format and generate seeded traffic
// in it, for tests, benchmarks and test vectors. The samples folder holds small files that were
// built from the scenarios folder, and a few larger ones from seeds. All numbers in them are
// invented, from the 555-01xx range that is set aside for fiction.
package corpus

import (
	"embed"
	"strings"

	"github.com/cdrscope/cdrscope/rules"
)

// Sample is one of the files in the samples folder.
type Sample struct {
	Name string
	Data []byte
	// Faults are the findings that were built into it, in order.
	Faults []Fault
}

// Fault is a finding that a sample should give.
type Fault struct {
	Rule   rules.ID
	Record int64
}

//go:embed samples
var folder embed.FS

// Samples returns the samples whose names open with each of the prefixes, such as "cdb".
func Samples(prefixes ...string) (samples []Sample) {
	files, _ := folder.ReadDir("samples") // what is embedded can be read
	for _, prefix := range prefixes {
		for _, file := range files {
			if name := file.Name(); strings.HasPrefix(name, prefix) {
				samples = append(samples, Sample{name, Read(name), faults[name]})
			}
		}
	}
	return samples
}

// Read returns a sample's octets. It panics if there is none of that name.
func Read(name string) []byte {
	data, err := folder.ReadFile("samples/" + name)
	if err != nil {
		panic(err)
	}
	return data
}

var faults = map[string][]Fault{
	"adv800-overflow.bin": {{"adv800.outward-overflow", 2}},
	"adv800-faulty.bin": {{"adv800.bcd", 4}, {"datagram.data-checksum", 7}, {"datagram.noise", 9},
		{"adv800.outward-overflow", 10}, {"adv800.duration", 11}},
	"cms-faulty.bin": {{"cms.answered-flag", 5}, {"cms.ring-time", 6}, {"cms.number-digits", 7}},
	"cdb-faults.bin": {{"cdb.name-length", 3}, {"cdb.missing-mandatory", 4}, {"cdb.value", 5},
		{"cdb.length-overrun", 6}, {"cdb.length-overrun", 7}, {"cdb.duplicate", 8}},
	"cdb-upgrade.bin": in("cdb.name-length", 119, 131, 132, 134, 136, 138, 142, 145, 152, 159, 162, 164, 170, 172, 178, 180,
		186, 187, 189, 195, 197, 211, 214, 219, 220, 221, 222, 223, 225, 231, 233, 238),
	"isup-faulty.pcap": {{"isup.name-length", 1}, {"isup.party-info-length", 2}, {"isup.name-restricted", 3},
		{"isup.length-overrun", 4}, {"isup.name-relay", 6}},
	"isup-outage.pcap": {{"capture.outage", 31}},
}

func in(rule rules.ID, records ...int64) (faults []Fault) {
	for _, record := range records {
		faults = append(faults, Fault{rule, record})
	}
	return faults
}
