package cdb

import (
	"fmt"
	"strconv"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/internal/codes"
)

const lowSeven = 0x7F

var extensionBit = bitField("extension", "Extension", 0x80, codes.Extension, "Whether a group of octets ends here.")

// A nature of address has seven bits. Spare values are not judged: national
// variants use them, and the controller passes on what it receives.
var (
	ansiNature      = nature(codes.ANSICallingNature).within(0, lowSeven)
	ituNature       = nature(codes.CallingNature).within(0, lowSeven)
	ituCalledNature = nature(codes.CalledNature).within(0, lowSeven)

	spareTopBit = spareBits(0x80)
)

func nature(names dissect.Names) form {
	return named(1, names).sharedBy(spareTopBit,
		bitField("nature", "Nature of address", lowSeven, names, "The nature of address of any number in the block."))
}

// Cause is a reason code: elements 2008 and 3008.
type Cause uint16

// Value returns the cause value: 16 for normal clearing.
func (c Cause) Value() int { return int(c & lowSeven) }

func (c Cause) coding() int { return int(c >> 13 & 3) }

// Cisco's own cause for a failed continuity test. The ITU form prints it with a
// bit missing.
var ciscoCauses = dissect.Names{126: "continuity test failed", 62: "continuity test failed"}

// String gives the cause's meaning and value: "user busy (17)".
func (c Cause) String() string { return nameOf(c.names(), uint64(c.Value())) }

func (c Cause) names() dissect.Names {
	switch _, inANSI := codes.ANSICause[int64(c.Value())]; {
	case c.coding() == codes.CodingNetwork:
		return ciscoCauses
	case c.coding() == codes.CodingNational && inANSI:
		return codes.ANSICause
	}
	return codes.Cause
}

var (
	ansiCause = sized(2, 2, dissect.Def{Type: dissect.Uint, Names: codes.Cause, Alone: true,
		Write: writeCause, Parts: causeParts, Holds: []string{"cdb.cause", "cdb.extension", "cdb.spare"},
		Read: func(f dissect.Field) dissect.Value { return dissect.OfInt(int64(Cause(f.Word()).Value())) },
		Show: func(f dissect.Field) string { return Cause(f.Word()).String() }}).unless(strayCoding)
	// Only the ITU form lists its causes.
	ituCause = ansiCause.unless(strayCause)

	causeCoding   = bitField("cause.coding", "Coding standard", 0x60, codes.CodingStandard, "Whose table the cause value is from.")
	causeSpare    = spareBits(0x10)
	causeLocation = bitField("cause.location", "Location", 0x0F, codes.CauseLocation, "Where the release began.")
	causeValue    = subFields.Add(dissect.Def{Name: "cdb.cause.value", Label: "Cause value", Type: dissect.Uint, Mask: lowSeven,
		About: "The cause value, as in Q.850.", Names: codes.Cause, Show: func(f dissect.Field) string { return f.Parent().Display() }})
)

func causeParts(c *dissect.Cursor) {
	c.Bits(1, extensionBit, causeCoding, causeSpare, causeLocation)
	c.Bits(1, extensionBit, causeValue)
}

// strayCoding holds a cause to its two octets, each of which ends its group. Cisco's own
// causes leave the first one open.
func strayCoding(value []byte) (Stray, bool) {
	const last, spare = 0x80, 0x10
	switch cause := Cause(be.Uint16(value)); {
	case value[1]&last == 0:
		return Stray{Part: extensionBit, At: 1, Found: "0", Due: "1"}, true
	case value[0]&last == 0 && cause.coding() != codes.CodingNetwork:
		return Stray{Part: extensionBit, Found: "0", Due: "1"}, true
	case cause.Value() == 0:
		return Stray{Part: causeValue, At: 1, Found: "0", Due: "1 to 127"}, true
	case value[0]&spare != 0:
		return Stray{Part: causeSpare, Found: "1", Due: "0"}, true
	}
	return Stray{}, false
}

func strayCause(value []byte) (Stray, bool) {
	cause := Cause(be.Uint16(value))
	if _, listed := codes.Cause[int64(cause.Value())]; listed || cause.coding() != codes.CodingITU {
		return strayCoding(value)
	}
	return Stray{Part: causeValue, At: 1, Found: strconv.Itoa(cause.Value()), Due: "a cause of Q.850"}, true
}

// User service information is Q.931's bearer capability.
var (
	userService = octets(2, 13).opened(userServiceParts, "cdb.user_service", "cdb.extension", "cdb.spare").shown(showUserService)

	serviceCoding     = bitField("user_service.coding", "Coding standard", 0x60, codes.CodingStandard, "Whose table the capability is from.")
	serviceCapability = bitField("user_service.capability", "Transfer capability", 0x1F, codes.TransferCapability, "What the bearer must carry.")
	serviceMode       = bitField("user_service.mode", "Transfer mode", 0x60, codes.TransferMode, "Circuit or packet mode.")
	serviceRate       = bitField("user_service.rate", "Transfer rate", 0x1F, codes.TransferRate, "The bearer's rate.")
	serviceMultiplier = bitField("user_service.multiplier", "Rate multiplier", lowSeven, nil, "How many 64 kbit/s channels a multirate bearer has.")
	serviceLayer      = bitField("user_service.layer", "Layer", 0x60, nil, "The layer that the octet describes.")
	serviceDetail     = bitField("user_service.detail", "Further detail", lowSeven, nil, "An octet that extends the one before.")
	serviceProtocols  = [...]*dissect.Def{
		spareBits(0x1F),
		bitField("user_service.layer1", "Layer 1 protocol", 0x1F, codes.Layer1Protocol, "The companding law or rate adaption."),
		bitField("user_service.layer2", "Layer 2 protocol", 0x1F, codes.Layer2Protocol, "The user's layer 2 protocol."),
		bitField("user_service.layer3", "Layer 3 protocol", 0x1F, codes.Layer3Protocol, "The user's layer 3 protocol."),
	}
)

func userServiceParts(c *dissect.Cursor) {
	octetGroup(c, serviceCoding, serviceCapability)
	if c.Left() > 0 && c.Peek()[0]&0x1F == codes.Multirate {
		c.Bits(1, extensionBit, serviceMode, serviceRate)
		octetGroup(c, serviceMultiplier)
	} else {
		octetGroup(c, serviceMode, serviceRate)
	}
	for c.Left() > 0 {
		octetGroup(c, serviceLayer, serviceProtocols[c.Peek()[0]>>5&3])
	}
}

// octetGroup takes an octet of the given fields, and the octets that extend it.
func octetGroup(c *dissect.Cursor, fields ...*dissect.Def) {
	octet := c.Bits(1, append([]*dissect.Def{extensionBit}, fields...)...)
	for len(octet) == 1 && octet[0] <= lowSeven && c.Left() > 0 {
		octet = c.Bits(1, extensionBit, serviceDetail)
	}
}

func showUserService(f dissect.Field) string {
	shown := f.Find(serviceCapability).Display()
	if law := f.Find(serviceProtocols[1]); law.Exists() {
		shown += ", " + law.Display()
	}
	return shown
}

// The forward call indicators differ between the variants in bits E and M.
var (
	ansiForward = forward(
		bitField("forward.segmented", "IAM segmentation", 0x10, codes.Segmentation, "Whether more of the IAM follows (ANSI)."),
		spareBits(0xE0), bitField("forward.ported", "Ported number translation", 0x10, codes.PortedNumber, "Whether portability was looked up (ANSI)."))
	ituForward = forward(
		bitField("forward.end_to_end_information", "End-to-end information", 0x10, codes.EndToEndInformation, "Whether end-to-end information is available (ITU)."),
		spareBits(0xF0))

	connection = hexadecimal(1).sharedBy(
		spareBits(0xE0),
		bitField("connection.echo_control", "Echo control device", 0x10, codes.EchoControl, "Whether an outgoing echo control device is included."),
		bitField("connection.continuity", "Continuity check", 0x0C, codes.ContinuityCheck, "Whether the circuit is to be tested."),
		bitField("connection.satellite", "Satellite", 0x03, codes.Satellite, "How many satellite hops the call has had."))
)

// sharedBy opens a value into bit fields.
func (f form) sharedBy(fields ...*dissect.Def) form {
	return f.opened(func(c *dissect.Cursor) { c.Bits(c.Left(), fields...) }, dissect.NamesIn(fields...)...)
}

func forward(bitE *dissect.Def, national ...*dissect.Def) form {
	first := []*dissect.Def{
		bitField("forward.isup_preference", "ISUP preference", 0xC0, codes.ISUPPreference, "Whether ISUP is needed all the way."),
		bitField("forward.isup_used", "ISUP", 0x20, codes.ISUPUsed, "Whether ISUP was used all the way."),
		bitE,
		bitField("forward.interworking", "Interworking", 0x08, codes.Interworking, "Whether the call has left SS7."),
		bitField("forward.end_to_end_method", "End-to-end method", 0x06, codes.EndToEndMethod, "The end-to-end methods available."),
		bitField("forward.international", "National or international", 0x01, codes.International, "Whether the call is international."),
	}
	second := append(national, spareBits(0x08),
		bitField("forward.sccp_method", "SCCP method", 0x06, codes.SCCPMethod, "The SCCP methods available."),
		bitField("forward.isdn_access", "Originating access", 0x01, codes.ISDNAccess, "Whether the caller is on ISDN."))
	return hexadecimal(2).opened(func(c *dissect.Cursor) {
		c.Bits(1, first...)
		c.Bits(1, second...)
	}, "cdb.forward", "cdb.spare")
}

// A network is named by digits packed two to an octet, low nibble first. They
// are the value of these elements.
var (
	carrier     = network(3, 4, ansiNetworkDigits, writeANSINetwork, carrierParts)
	ansiTransit = network(3, 4, ansiNetworkDigits, writeANSINetwork, ansiTransitParts)
	ituTransit  = network(1, MaxLength, oddOrEvenDigits, writeOddOrEven, ituTransitParts)

	oddDigits       = bitField("odd", "Odd or even", 0x80, enumerate(0, "even", "odd"), "Whether the number of digits is odd.")
	networkType     = bitField("network.type", "Type of identification", 0x70, codes.NetworkType, "Who assigned the network's code.")
	ituNetworkPlan  = bitField("network.plan", "Identification plan", 0x0F, codes.NetworkPlan, "The plan that the network's code is from.")
	ansiNetworkPlan = bitField("network.plan", "Identification plan", 0x0F, codes.ANSINetworkPlan, ituNetworkPlan.About)
	networkCode     = subFields.Add(dissect.Def{Name: "cdb.network.code", Label: "Network code", Type: dissect.Digits, Privacy: dissect.Harmless,
		About: "The digits that name a carrier or a transit network.", Write: dissect.WriteSwapped, Read: func(f dissect.Field) dissect.Value { return f.Parent().Value() }})
	shortNetworkCode = subFields.Add(dissect.Def{Name: networkCode.Name, Label: networkCode.Label, Type: dissect.Digits, Privacy: dissect.Harmless,
		Mask: 0xFF0F, Read: networkCode.Read})
	circuitCode    = bitField("network.circuit_code", "Circuit code", 0xF0, codes.ANSICircuitCode, "How an international call was dialed.")
	spareLowNibble = spareBits(0x0F)
)

func network(shortest, longest int, read func([]byte) string, write func([]byte, dissect.Value) ([]byte, error), parts func(*dissect.Cursor)) form {
	return sized(shortest, longest, dissect.Def{Type: dissect.Digits, Write: write, Parts: parts, Holds: []string{"cdb.network", "cdb.odd", "cdb.spare"},
		Read: func(f dissect.Field) dissect.Value { return dissect.OfString(read(f.Octets())) }})
}

func swappedDigits(packed []byte, count int) string {
	digits := make([]byte, 0, 2*len(packed))
	for _, octet := range packed {
		digits = fmt.Appendf(digits, "%X%X", octet&0x0F, octet>>4)
	}
	return string(digits[:max(0, count)])
}

// oddOrEvenDigits reads the digits after an octet whose top bit says that their number is odd.
func oddOrEvenDigits(value []byte) string {
	return swappedDigits(value[1:], 2*len(value[1:])-int(value[0]>>7))
}

func hasThreeDigits(value []byte) bool {
	const threeDigitPlan, fourDigitPlan = 1, 2
	plan := value[0] & 0x0F
	return plan == threeDigitPlan || plan != fourDigitPlan && len(value) == 3
}

func ansiNetworkDigits(value []byte) string {
	if hasThreeDigits(value) {
		return swappedDigits(value[1:3], 3)
	}
	return swappedDigits(value[1:3], 4)
}

func carrierParts(c *dissect.Cursor) {
	c.Bits(1, spareTopBit, networkType, ansiNetworkPlan)
	c.Take(networkCode, 2)
	c.Rest(dissect.Padding)
}

func ansiTransitParts(c *dissect.Cursor) {
	short := hasThreeDigits(c.Peek())
	c.Bits(1, spareTopBit, networkType, ansiNetworkPlan)
	if short {
		c.Bits(2, shortNetworkCode, circuitCode)
		c.Rest(dissect.Padding)
		return
	}
	c.Take(networkCode, 2)
	c.Bits(1, circuitCode, spareLowNibble)
}

func ituTransitParts(c *dissect.Cursor) {
	c.Bits(1, oddDigits, networkType, ituNetworkPlan)
	c.Rest(networkCode)
}
