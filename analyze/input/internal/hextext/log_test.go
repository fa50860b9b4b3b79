package hextext_test

import (
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
)

// logged ends in a short row of digits, which is the easiest to take for a number.
var logged = []byte("\x16\x16\x00\x00\x2c\x16\x16\x03\x1c\x4b\x01\xab\xcd\x95\x10\x04\x14\x20\x00\x80\x05\x55\x01\x42\x61\x35\x55\x01\x88\x41\x65\x5a\x01\x23")

// inRows writes logged, 16 octets to a line.
func inRows(octet, gap string) (text string) {
	for row := range slices.Chunk(logged, 16) {
		var words []string
		for _, o := range row {
			words = append(words, fmt.Sprintf(octet, o))
		}
		text += strings.Join(words, gap) + "\n"
	}
	return text
}

func assertLogged(t *testing.T, text string) {
	t.Helper()
	if all, err := readings(text); assert.NoError(t, err, text) {
		assert.Equal(t, hex.EncodeToString(logged), hex.EncodeToString(all[0]), text)
	}
}

func TestALogsPrefixIsNeverData(t *testing.T) {
	for _, prefix := range []string{
		"14:20:00 ", "14:20 ", "14:20:00.123 ", "14:20:00,123456: ", "14:20:00,123 ", "[14:20:00] ", "14:20:00:123\t", "2:20:00 PM ", "14.20.00 ",
		"1995-10-04 14:20:00 ", "1995-10-04T14:20:00.123Z ", "10/04/95 14:20:00 RX ", "04.10.1995 14:20:00;", "19951004142000 ", "19951004 142000 ",
		"[  812.345678] ", "812816400.123456 ", "1712816400 ", "Wed Oct  4 14:20:00 1995 ", "Wed Oct  4 14:20:00 EDT 1995: ",
		"Oct  4 14:20:00 ts1 ser2net[812]: ", "Dec 12 14:20:00 ad01 feed: ", "<134>Oct  4 14:20:00 10.16.16.16 port12: ",
		"<134>1 1995-10-04T14:20:00-04:00 ts1 feed 12 - - ", "DEBUG 1995-10-04 14:20:00,123 [reader-12] rx len=16 ", "14:20:00.123 -> ",
	} {
		for _, rows := range []string{inRows("%02X", " "), inRows("%02x", ""), hex.Dump(logged)} {
			assertLogged(t, perLine(prefix+"%s\n")(rows))
		}
	}
}

func TestMarkedOctetsAndMarkup(t *testing.T) {
	rows := inRows("%02x", " ")
	for _, text := range []string{
		inRows("<%02X>", ""), inRows("<%02x>", " "), inRows("[%02X]", ""), inRows("[%02x]", " "), inRows("%02Xh", " "), inRows("%02XH", ", "), inRows("$%02X", " "),
		perLine("14:20:00 RX: %s\n")(inRows("<%02X>", "")), perLine("'%s'H\n")(inRows("%02X", "")), fmt.Sprintf("data := '%X'H;", logged),
		"h2. Trace\n{code:none}" + strings.TrimSpace(rows) + "{code}\n", "{noformat}\n" + rows + "{noformat}\n", "<pre>" + rows + "</pre>",
		"[code]" + rows + "[/code]", "```text\n" + rows + "```", "{{{\n" + rows + "}}}", perLine("{{%s}}\n")(rows), perLine("`%s`\n")(rows),
		strings.Replace(rows, "ab cd", "*ab cd*", 1), strings.Replace(rows, "ab", "{color:red}ab{color}", 1),
		"{code}" + hex.Dump(logged) + "{code}",
	} {
		assertLogged(t, text)
	}
}

const unit = "[1] Len = 4 [ 81 82 01\n02 ]\n[1] FSN: 2 FIB 1\n[1] [ 81 82 01 ]\n[1] \t[ 02 ]\n"

func TestAUnitOfLibss7IsReadOnce(t *testing.T) {
	all, err := readings(unit + unit)
	require.NoError(t, err)
	assert.Equal(t, "8182010281820102", hex.EncodeToString(all[0]))
}

func TestFaultsInLogs(t *testing.T) {
	for text, says := range map[string]string{
		strings.Replace(unit, "= 4", "= 5", 1):                   "line 1: Len is 5, but the brackets hold 4 octets",
		"[1] [ 0c 02 ]\n" + unit:                                 `line 1: this is a piece of a signal unit whose "Len =" line is missing`,
		"<16><16><00><00>,<16><16><03><1C>K<01><AB><CD><95><10>": "line 1: something that is no hex stands among the octets",
		"14:20:00 16 16 00 00 2c 16 16 03\n14:20:01 1c 4 01 ab":  `line 2: "4" has an odd number`,
	} {
		_, err := readings(text)
		assert.ErrorContains(t, err, says, text)
	}
}

// FuzzEnclosures checks that each enclosure lies in the text, and decodes to no
// more than a row of uuencode can claim for each of its characters.
func FuzzEnclosures(f *testing.F) {
	f.Add("begin 644 a\n%%A8``\"P`\n`\nend\ndata=FhYAACw=\n\nFhYAACwWFgAALBYWAAAsFhYAACwWFgAALBYWAAAs\nFhYAACw=\n")
	f.Fuzz(func(t *testing.T, text string) {
		found, _ := hextext.Enclosures(strings.NewReader(text), int64(len(text)), func([]byte) bool { return true })
		for _, file := range found {
			require.True(t, 0 <= file.Start && file.Start < file.End && file.End <= int64(len(text)))
			size, _ := io.Copy(io.Discard, hextext.NewReader(file.Text(strings.NewReader(text)), file.Layout))
			require.LessOrEqual(t, size, 63*(file.End-file.Start))
		}
	})
}
