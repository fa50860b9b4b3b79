package html_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/certify"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/reports/certificate"
	"github.com/cdrscope/cdrscope/reports/html"
)

func TestACertificateInABrowser(t *testing.T) {
	input := &analyze.Input{Name: "feed.bin", Data: bytes.NewReader(corpus.Read("adv800-faulty.bin"))}
	scan, err := analyze.Open(input, analyze.Options{})
	require.NoError(t, err)
	report, sender := html.New(html.Options{}), certify.NewSender(certify.Options{})
	part := report.Begin(input, scan)
	require.NoError(t, sender.Read(input, scan, part.Add))
	part.End()
	front, err := certificate.Front(sender.Certificate(), report)
	require.NoError(t, err)
	var page strings.Builder
	require.NoError(t, report.Write(&page, front))
	html.TryCertificate(t, page.String())
}
