package analyze_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"html"
	"io"
	"mime/quotedprintable"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/feed"
)

const mailHeader = "From: noc@example.com\r\nTo: lab@example.com\r\nSubject: bad feed\r\nMIME-Version: 1.0\r\n"

func inBase64(data []byte) string {
	return regexp.MustCompile(".{1,76}").ReplaceAllString(base64.StdEncoding.EncodeToString(data), "$0\r\n")
}

// inUuencode encodes as uuencode does, with ` for zero.
func inUuencode(name string, data []byte) string {
	digits := base64.NewEncoding("`!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_").WithPadding(base64.NoPadding)
	text := "begin 644 " + name + "\n"
	for ; len(data) > 0; data = data[min(45, len(data)):] {
		row := bytes.Clone(data[:min(45, len(data))])
		text += string(rune(' '+len(row))) + digits.EncodeToString(append(row, make([]byte, (3-len(row)%3)%3)...)) + "\n"
	}
	return text + "`\nend\n"
}

func textPart(kind, text string) string {
	var out strings.Builder
	w := quotedprintable.NewWriter(&out)
	io.WriteString(w, text)
	w.Close()
	return "Content-Type: text/" + kind + "\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n" + out.String()
}

func attached(name string, data []byte) string {
	return "Content-Type: application/octet-stream\r\nContent-Transfer-Encoding: base64\r\n" +
		"Content-Disposition: attachment; filename=\"" + name + "\"\r\n\r\n" + inBase64(data)
}

func forwarded(message string) string { return "Content-Type: message/rfc822\r\n\r\n" + message }

func multipart(kind string, parts ...string) string {
	boundary := fmt.Sprintf("=_%.6x", sha256.Sum256([]byte(strings.Join(parts, ""))))
	return "Content-Type: multipart/" + kind + "; boundary=\"" + boundary + "\"\r\n\r\n" +
		"--" + boundary + "\r\n" + strings.Join(parts, "\r\n--"+boundary+"\r\n") + "\r\n--" + boundary + "--\r\n"
}

// asOutlookShows makes a paragraph of each line, as Outlook does.
func asOutlookShows(text string) string {
	page := "<html><head><style>p {margin:0}</style></head><body>"
	for line := range strings.Lines(text) {
		page += "<p class=MsoNormal>" + strings.ReplaceAll(html.EscapeString(strings.TrimSpace(line)), "  ", "&nbsp; ") + "<o:p></o:p></p>\n"
	}
	return page + "</body></html>"
}

func beatsInProse(n int) string {
	return "Hello,\n\nthis came at 14:25:\n\n" + hex.Dump(feed.Heartbeats(n)) + "\nThanks\n"
}

func TestEMail(t *testing.T) {
	const envelope = "From noc@example.com Wed Oct  4 14:25:00 1995\n"
	var (
		seven, prose = beatsInProse(7), textPart("plain", "See the attachment.\n")
		two          = attached("feed.bin", feed.Heartbeats(2))
		wrapped      = regexp.MustCompile(`(?m)^(.{40}) (.{20,})$`).ReplaceAllString(seven, "$1\n$2")
		whole        = multipart("mixed", prose, attached("feed.bin", feed.Heartbeats(40)))
	)
	for name, c := range map[string]struct {
		body string
		due  []string
	}{
		"quoted-printable": {textPart("plain", seven), []string{"-: 7 adv800"}},
		"base64":           {"Content-Transfer-Encoding: base64\r\n\r\n" + inBase64([]byte(seven)), []string{"-: 7 adv800"}},
		"HTML alone":       {textPart("html", asOutlookShows(seven)), []string{"-: 7 adv800"}},
		"flowed":           {"Content-Type: text/plain; format=flowed\r\n\r\n" + strings.ReplaceAll(seven, "2c 16", "2c \n16"), []string{"-: 7 adv800"}},
		"both forms are read once": {multipart("alternative", textPart("plain", seven), textPart("html", asOutlookShows(seven))),
			[]string{"-: 7 adv800"}},
		"only the HTML has the dump": {multipart("alternative", prose, textPart("html", "<pre>"+seven+"</pre>")), []string{"-: 7 adv800"}},
		"the plain form was wrapped": {multipart("alternative", textPart("plain", wrapped), textPart("html", "<pre>"+seven+"</pre>")),
			[]string{"-: 7 adv800"}},
		"the forms differ": {multipart("alternative", textPart("plain", seven), textPart("html", asOutlookShows(beatsInProse(5)))),
			[]string{"-: 7 adv800", "-/text-2.txt: 5 adv800"}},
		"a paste and an attachment": {multipart("mixed", textPart("plain", seven), two), []string{"-: 7 adv800", "-/feed.bin: 2 adv800"}},
		"attachments of one name":   {multipart("mixed", prose, two, two), []string{"-/feed.bin: 2 adv800", "-/feed (2).bin: 2 adv800"}},
		"an encoded name":           {multipart("mixed", attached("=?utf-8?q?relev=C3=A9.bin?=", feed.Heartbeats(1))), []string{"-/relevé.bin:" + oneBeat}},
		"a name in Windows-1252": {multipart("mixed", attached("=?windows-1252?Q?relev=E9_=80.bin?=", feed.Heartbeats(1)), attached("\xe9t\xe9.bin", feed.Heartbeats(1)),
			strings.Replace(two, `filename="feed.bin"`, "filename*=windows-1252''no%EBl.bin", 1)),
			[]string{"-/relevé €.bin:" + oneBeat, "-/été.bin:" + oneBeat, "-/noël.bin: 2 adv800"}},
		"an archive and a picture": {multipart("mixed", prose, attached("a.zip", inZip(packed{"b", feed.Heartbeats(1)})), attached("logo.png", []byte("\x89PNG\r\n\x1a\n\x00\x00"))),
			[]string{"-/a.zip/b:" + oneBeat, "-/logo.png:" + isForeign}},
		"forwarded": {multipart("mixed", prose, forwarded(mailHeader+multipart("mixed", textPart("plain", seven), two))),
			[]string{"-/forwarded.eml: 7 adv800", "-/forwarded.eml/feed.bin: 2 adv800"}},
		"forwarded as a file": {multipart("mixed", attached("fw.eml", []byte(mailHeader+multipart("mixed", two)))), []string{"-/fw.eml/feed.bin: 2 adv800"}},
		"uuencode in the text": {textPart("plain", "Here:\n\n"+inUuencode("night.bin", feed.Heartbeats(30))+"\nThanks\n"),
			[]string{"-/night.bin: 30 adv800"}},

		"nothing but words": {prose, []string{"-: (it is an e-mail with no attachment, )"}},
		"cut short":         {whole[:strings.LastIndex(whole, "\r\n--")-len("LBYWAAAsFhYAACwWFgAALBYWAAAsFhYAACwWFgAALA==\r\n")], nil},
		"encrypted":         {"Content-Type: application/pkcs7-mime; name=smime.p7m\r\n\r\nMIAG\r\n", []string{"-/smime.p7m: (it is encrypted or signed in a way t)"}},
		"winmail.dat":       {multipart("mixed", two, attached("winmail.dat", []byte("\x78\x9f\x3e\x22\x00"))), []string{"-/feed.bin: 2 adv800", "-/winmail.dat: (it is Outlook's winmail.dat, which h)"}},
		"Outlook's own form": {multipart("mixed", attached("fw.msg", []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00"))),
			[]string{"-/fw.msg: (it is an Outlook message (.msg), whi)"}},
	} {
		for _, lineEnd := range []string{"\r\n", "\n"} {
			got := outcomes(piped([]byte(strings.ReplaceAll(mailHeader+c.body, "\r\n", lineEnd))), "-")
			if c.due == nil {
				assert.Contains(t, strings.Join(got, ""), "(the e-mail ends too soon", name)
			} else {
				assert.Equal(t, c.due, got, name)
			}
		}
	}

	saved := mailHeader + multipart("mixed", textPart("plain", seven), two)
	first, second, _ := strings.Cut(saved, "Thanks")
	unix := strings.NewReplacer("\r\n", "\n").Replace
	for name, text := range map[string]string{
		"CR LF, then LF": first + unix(second), "LF, then CR LF": unix(first) + second,
		"blank lines at the end": saved + "\r\n  \r\n", "a NUL": first + "=00" + second,
	} {
		assert.Equal(t, []string{"-: 7 adv800", "-/feed.bin: 2 adv800"}, outcomes(piped([]byte(text)), "-"), name)
	}

	mailbox := envelope + mailHeader + textPart("plain", seven+"From here on it is fine.\n") + "\n" + envelope + mailHeader + multipart("mixed", two)
	assert.Equal(t, []string{"-/message-1.eml: 7 adv800", "-/message-2.eml/feed.bin: 2 adv800"}, outcomes(piped([]byte(mailbox)), "-"))
}

func TestFilesEncodedInAText(t *testing.T) {
	long := feed.Heartbeats(50)
	damaged := inBase64(long)
	for text, due := range map[string][]string{
		inBase64(long):                                         {"-: 50 adv800"},
		inBase64(feed.Heartbeats(1)):                           {"-:" + oneBeat},
		asOutlookShows(beatsInProse(7)):                        {"-: 7 adv800"},
		inBase64(inGzip(long)):                                 {"-: 50 adv800"},
		"See:\n\n" + inBase64(long) + "\nEd\n":                 {"-: 50 adv800"},
		inUuencode("a.bin", long):                              {"-/a.bin: 50 adv800"},
		beatsInProse(7) + "\n" + inBase64(long):                {"-: 7 adv800", "-/line-11: 50 adv800"},
		"begin-base64 644 b.bin\n" + inBase64(long) + "====\n": {"-/b.bin: 50 adv800"},
		`{"seq":1,"data":"FhYAACw="}` + "\n" + `{"seq":2,"data":"FhYAACwWFgAALA=="}`: {"-: 3 adv800"},
		strings.TrimSuffix(inUuencode("a.bin", long[:45]), "end\n"):                  {"-/a.bin: 9 adv800 (line 3: the uuencoded file has no \"e)"},
	} {
		assert.Equal(t, due, outcomes(piped([]byte(text)), "-"), text)
	}
	assert.Contains(t, outcomes(piped([]byte(strings.Replace(inUuencode("a.bin", long), "`", "~", 1))), "-")[0], "(line 2: this row of the uuencoded fi)")
	assert.Contains(t, outcomes(piped([]byte(damaged[:80]+"!"+damaged[81:])), "-")[0], "(line 2: the base64 has a character t)")
}

func TestHexLateInALongLogIsFound(t *testing.T) {
	for _, octet := range []string{"%02x ", "$%02X ", "%02XH "} {
		log := strings.Repeat("nothing to report\n", 40_000)
		for _, o := range feed.Heartbeats(4) {
			log += fmt.Sprintf(octet, o)
		}
		assert.Equal(t, []string{"-: 4 adv800"}, outcomes(piped([]byte(log)), "-"), octet)
	}
}

func TestLimitsOnEMail(t *testing.T) {
	beat := attached("a", feed.Heartbeats(1))
	nested, chain := beat, mailHeader+beat
	for range 17 {
		nested, chain = multipart("mixed", nested), mailHeader+forwarded(chain)
	}
	for text, says := range map[string]string{
		mailHeader + nested: "(the e-mail has parts within parts mo)",
		chain:               "(it is wrapped more than 8 times over)",
		mailHeader + multipart("mixed", "X-Long: "+strings.Repeat("x", 300<<10)+"\r\n"+beat):         "(a header in the e-mail is longer tha)",
		mailHeader + "Content-Type: text/html\r\n\r\n<img src='" + strings.Repeat("x", 5<<20) + "'>": "(its HTML has a tag or a run of text )",
	} {
		got := outcomes(piped([]byte(text)), "-")
		require.Len(t, got, 1)
		assert.Contains(t, got[0], says)
	}
}

func TestAnEMailCanBeOpenedAgainAndHasDigests(t *testing.T) {
	saved := []byte(mailHeader + multipart("mixed", textPart("plain", beatsInProse(7)), attached("a", feed.Heartbeats(2))))
	inFolder(t, packed{"t.eml", saved})
	for file := range (analyze.Opener{Digest: true}).Files("t.eml") {
		for range 2 {
			var sums [][sha256.Size]byte
			for input := range file.Inputs() {
				digest, err := input.Digest()
				require.NoError(t, err)
				sums = append(sums, digest.SHA256)
			}
			assert.Equal(t, [][sha256.Size]byte{sha256.Sum256(saved), sha256.Sum256(feed.Heartbeats(2))}, sums)
		}
	}
}

func TestARefusalSaysWhatWasSeen(t *testing.T) {
	for data, says := range map[string]string{
		"Call 1 answered\n":                         `it is text, beginning "Call 1 answered", with no hex or base64`,
		"\x89PNG\r\n\x1a\n\x00\x00":                 "it is a picture; copy any hex",
		string(make([]byte, 600)):                   "it has 600 octets, all zero",
		"0c0bf7\n":                                  "inside the hex text, it has 3 octets, beginning 0c 0b f7; it holds no record",
		"1110,1,1196500071,4751a42000000001,1000\n": "a Cisco billing file in its comma-separated form",
		"id,calls\n4751a42000000001,1000\n":         `it is text, beginning "id,calls", with no hex`,
		"0c 00 0c 02 00 02 80 91 5e 77\n":           "to read it so, give --as isup",
		"Received message (0x7f0000001000)\nIAM [cic=13]  00 60 01 0a 00 02 09 07 03 10 14 56 55 10 32 00\n": "may leave out the first octets",
		string(inGzip(bytes.Repeat([]byte{1}, 400))):                                                         "inside the gzip, it has 400 octets, beginning 01 01",
	} {
		for input := range piped([]byte(data)).Inputs("-") {
			_, err := analyze.Open(input, analyze.Options{})
			assert.ErrorIs(t, err, analyze.ErrUnrecognised)
			assert.ErrorContains(t, err, says)
		}
	}
}

// FuzzTicket checks that whatever a ticket holds gives an input or a reason, and
// the same when it is opened again.
func FuzzTicket(f *testing.F) {
	f.Add(mailHeader + multipart("mixed", multipart("alternative", textPart("plain", beatsInProse(4)), textPart("html", asOutlookShows(beatsInProse(4)))),
		forwarded(mailHeader+attached("a.gz", inGzip(feed.Heartbeats(1))))))
	f.Add(beatsInProse(4) + inUuencode("a", feed.Heartbeats(12)) + inBase64(feed.Heartbeats(20)))
	f.Fuzz(func(t *testing.T, text string) {
		got := outcomes(piped([]byte(text)), "-")
		require.NotEmpty(t, got)
		require.Equal(t, got, outcomes(piped([]byte(text)), "-"))
	})
}

func TestACaptureOfAnotherToolIsNamedAndNotSkipped(t *testing.T) {
	const k12 = "+---------+---------------+----------+\r\n14:20:00,000,000   ETHER\r\n|0   |00|01|02|03|04|05|06|07|08|09|0a|0b|08|00|\r\n"
	inFolder(t, packed{"in/a.txt", []byte(k12)}, packed{"in/b", append([]byte("GMBU\x00\x02\x01\x00"), make([]byte, 120)...)})
	for input := range (analyze.Opener{}).Inputs("in") {
		_, err := analyze.Open(input, analyze.Options{})
		assert.ErrorContains(t, err, "editcap -F pcapng", input.Name)
		assert.False(t, analyze.Skippable(input, err), input.Name)
	}
}
