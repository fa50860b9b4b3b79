package main

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// The name is too long for ISUP, so that a finding quotes it.
const plantedNumber, plantedName = "6139274851", "ZEBULON QUIRKWOOD"

// tracesIn returns what a page gives away: any seven digits of the number or five characters of
// the name, in its text or in the octets that it holds, as characters or packed in either order.
func tracesIn(page string) (found []string) {
	readings := []string{strings.ToLower(strings.ReplaceAll(page, "-", ""))}
	for _, quoted := range regexp.MustCompile(`"([A-Za-z0-9+/]{8,})=*"`).FindAllStringSubmatch(page, -1) {
		octets, _ := base64.RawStdEncoding.DecodeString(quoted[1])
		swapped := make([]byte, len(octets))
		for i, octet := range octets {
			swapped[i] = octet<<4 | octet>>4
		}
		readings = append(readings, string(bytes.ToLower(octets)), hex.EncodeToString(octets), hex.EncodeToString(swapped))
	}
	all := strings.Join(readings, "\n")
	for secret, size := range map[string]int{plantedNumber: 7, plantedName: 5} {
		for at := range len(secret) - size + 1 {
			trace := secret[at : at+size]
			if strings.Contains(all, strings.ToLower(trace)) || strings.Contains(all, hex.EncodeToString([]byte(trace))) {
				found = append(found, trace)
			}
		}
	}
	return found
}

// plantedCall has its messages at the given seconds.
func plantedCall(seconds ...int) []byte {
	call := ss7.Call{Variant: mtp3.ANSI, CIC: 5, Called: "4165550142", Calling: plantedNumber, Name: plantedName}
	messages := []ss7.Message{call.IAM(), call.ACM(), call.ANM(), call.REL(ss7.NormalClearing), call.RLC()}
	var signals []ss7.Signal
	for _, second := range seconds {
		from := [...]int{1, 2, 2, 1, 2}[second]
		signal := ss7.Send(mtp3.ANSI, from, 3-from, messages[second])
		signal.Time = ss7.Opening.Add(time.Duration(second) * time.Second)
		signals = append(signals, signal)
	}
	return ss7.Capture(signals...)
}

func TestARedactedReportGivesNoSubscriberAway(t *testing.T) {
	var progress feed.CallProgress
	for progress = range feed.Advantage800(1) {
		break
	}
	progress.Originating = plantedNumber
	words := plantedName + " " + plantedNumber
	stream := slices.Concat(feed.Heartbeats(3), progress.Datagram(), []byte(words), feed.Text(time.Unix(1e9, 0), words).Datagram(), feed.Heartbeats(3))
	files := map[string][]byte{
		"call.pcap": plantedCall(0, 1, 2, 3, 4), "both/tx.pcap": plantedCall(0, 3), "both/rx.pcap": plantedCall(1, 2, 4),
		"cut.pcap":  append(plantedCall(0, 1), words...),
		"feed.bin":  stream,
		"paste.txt": []byte("About " + words + ":\n\n" + hex.Dump(stream)),
		"billing.bin": billing.File(billing.Take(1, 1)[0].EndOfCall().
			With(billing.Text(4010, plantedNumber), billing.Text(4241, plantedName), billing.Text(5999, words))),
		"lab.yaml": []byte(`rules: [{id: lab.watched, filter: 'isup.calling == "` + plantedNumber + `"', message: a call from ` + words + `}]
waivers: [{rule: isup.name-length, reason: agreed with ` + words + `}]`),
	}
	t.Chdir(t.TempDir())
	for name, content := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, content, 0o600))
	}
	verdict := regexp.MustCompile(`<p id="verdict".*|<span class="mark \w+">\d+ \w+<`)
	for _, test := range []struct {
		args []string
		has  string
	}{
		{[]string{"call.pcap"}, `"rule":"isup.name-length"`},
		{[]string{"both"}, "Calls <span>1</span>"},
		{[]string{"feed.bin", "billing.bin"}, `"rule":"datagram.noise"`},
		{[]string{"cut.pcap"}, "1 not judged (unreadable, and not in the redacted copy)"},
		{[]string{"paste.txt"}, "unwrapped from"},
		{[]string{"-Y", `isup.calling == "` + plantedNumber + `"`, "call.pcap"}, "Records <span>1</span>"},
		{[]string{"--profile", "lab.yaml", "call.pcap"}, "redaction hides 1 finding of this rule"},
	} {
		t.Run(strings.Join(test.args, " "), func(t *testing.T) {
			plain, redacted := reportOn(t, test.args...), reportOn(t, append(test.args, "--redact")...)
			require.NotEmpty(t, tracesIn(plain))
			assert.Empty(t, tracesIn(redacted))
			assert.True(t, strings.Contains(redacted, test.has), test.has)
			assert.False(t, strings.Contains(redacted, "SHA-256 <code>"))
			require.NotEmpty(t, verdict.FindString(plain))
			assert.Equal(t, verdict.FindAllString(plain, -1), verdict.FindAllString(redacted, -1), "the verdict and the totals")
		})
	}
}

func reportOn(t *testing.T, args ...string) string {
	require.Zero(t, run(append([]string{"report", "-o", "page.html"}, args...), os.Stdin, os.Stdout, os.Stderr))
	page, err := os.ReadFile("page.html")
	require.NoError(t, err)
	return string(page)
}
