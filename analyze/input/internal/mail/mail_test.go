package mail_test

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze/input/internal/mail"
)

const (
	envelope = "From noc@example.com Wed Oct  4 14:25:00 1995\n"
	header   = "From: noc@example.com\nMIME-Version: 1.0\n"
	mixed    = header + "Content-Type: multipart/mixed; boundary==_b\n\nabove\n--=_b\n\ntext\n--=_b\n" +
		"Content-Type: text/plain; charset=iso-8859-1; name=a.bin\nContent-Transfer-Encoding: base64\n\nFhb/\n--=_b--\nbelow\n"
)

func TestSniff(t *testing.T) {
	for text, due := range map[string]mail.Kind{
		header:                               mail.Message,
		"\ufeffTicket 12\n\n" + header:       mail.Message,
		envelope + "Subject: x\n":            mail.Mailbox,
		"From: Ed\nSubject: feed\n16 16\n":   "",
		"From here on, at 14:25 in 1995\n16": "",
		"INVITE sip:a SIP/2.0\nFrom: <sip:b>\nContent-Type: application/isup\nCall-ID: 1\n": "",
	} {
		kind, _ := mail.Sniff([]byte(text))
		assert.Equal(t, due, kind, text)
	}
}

// parts returns the content of each part, and any errors.
func parts(saved io.Reader) (all []string) {
	for part := range mail.Parts(saved) {
		var content bytes.Buffer
		if part.Err == nil && part.Role >= mail.Plain {
			part.Err = part.WriteText(&content)
		} else if part.Err == nil {
			_, part.Err = content.ReadFrom(part.Data)
		}
		if all = append(all, content.String()); part.Err != nil {
			all = append(all, part.Err.Error())
		}
	}
	return all
}

func TestEveryPartIsGivenAndNoFileIsRecoded(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r", "\r\r\n"} {
		saved := iotest.OneByteReader(strings.NewReader(strings.ReplaceAll(mixed, "\n", lineEnd)))
		assert.Equal(t, []string{"above", "text", "\x16\x16\xff", "below\n"}, parts(saved), "%q", lineEnd)
	}
}

func TestACutAnywhereAmongThePartsIsTold(t *testing.T) {
	for size := strings.Index(mixed, "above"); size < strings.Index(mixed, "--\nbelow")+2; size++ {
		assert.Contains(t, strings.Join(parts(strings.NewReader(mixed[:size])), ""), "e-mail", "cut at %d", size)
	}
}

func TestHTMLIsSetInTheLinesThatABrowserShows(t *testing.T) {
	for page, due := range map[string]string{
		"<div>16\n16</div><div>00<br>2c</div>":                          "16 16\n00\n2c\n",
		"<pre>16  16\n00</pre>":                                         "\n16  16\n00\n\n",
		"<span style='white-space: pre-wrap'>16\n16</span>":             "16\n16\n",
		"<style>a{color:#161600}</style>1<b>6</b>&nbsp;&lt;16&gt;<CD>":  "16 <16><CD>\n",
		"<tr><td>0000</td><td>16</td></tr><tr><td>0001<td>00</td></tr>": "0000 16\n0001 00\n",
	} {
		var text strings.Builder
		require.NoError(t, mail.WriteHTMLText(&text, strings.NewReader(page)))
		assert.Equal(t, due, text.String(), page)
	}
}

// FuzzMailbox checks that the parts of a message do not depend on how it is
// delivered, and that a mailbox's messages hold no more than it does.
func FuzzMailbox(f *testing.F) {
	f.Add(envelope + mixed + "\n" + envelope + header + "Content-Type: text/plain; format=flowed\n\n16 \n16\n>From x\n")
	f.Fuzz(func(t *testing.T, mailbox string) {
		size := 0
		for message := range mail.Messages(strings.NewReader(mailbox)) {
			saved, err := io.ReadAll(message)
			require.NoError(t, err)
			require.Len(t, parts(iotest.HalfReader(bytes.NewReader(saved))), len(parts(bytes.NewReader(saved))))
			size += len(saved)
		}
		require.LessOrEqual(t, size, len(mailbox))
	})
}

// FuzzHTML checks that the text of a page ends its last line, and is not much longer than the page.
func FuzzHTML(f *testing.F) {
	f.Add("<html><pre>16 <b>16</b>\n</pre><p>&lt;00&gt;<br><CD></p><script>x</script>")
	f.Fuzz(func(t *testing.T, page string) {
		var text strings.Builder
		require.NoError(t, mail.WriteHTMLText(&text, strings.NewReader(page)))
		require.True(t, text.Len() == 0 || strings.HasSuffix(text.String(), "\n"))
		require.LessOrEqual(t, text.Len(), 3*len(page)+1)
	})
}
