package analyze_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// packed is a file to put in a folder or an archive.
type packed struct {
	name string
	data []byte
}

func packWith[W io.WriteCloser](data []byte, open func(io.Writer) W) []byte {
	var out bytes.Buffer
	w := open(&out)
	w.Write(data)
	w.Close()
	return out.Bytes()
}

func inGzip(data []byte) []byte { return packWith(data, gzip.NewWriter) }

func inZip(files ...packed) []byte {
	return packWith(nil, func(out io.Writer) io.WriteCloser {
		w := zip.NewWriter(out)
		for _, file := range files {
			member, _ := w.Create(file.name)
			member.Write(file.data)
		}
		return struct {
			io.Writer
			io.Closer
		}{io.Discard, w}
	})
}

func inTar(files ...packed) []byte {
	return packWith(nil, func(out io.Writer) *tar.Writer {
		w := tar.NewWriter(out)
		for _, file := range files {
			w.WriteHeader(&tar.Header{Name: file.name, Size: int64(len(file.data))})
			w.Write(file.data)
		}
		return w
	})
}

// inWords dumps as od -x does on a host of either byte order.
func inWords(data []byte, littleEndian bool) (dump []byte) {
	for at := 0; at < len(data); at += 2 {
		if at%16 == 0 {
			dump = fmt.Appendf(dump, "\n%07o", at)
		}
		word := append(slices.Clone(data[at:min(at+2, len(data))]), 0)[:2]
		if littleEndian {
			slices.Reverse(word)
		}
		dump = fmt.Appendf(dump, " %x", word)
	}
	return fmt.Appendf(dump, "\n%07o\n", len(data))
}

var wrappings = map[string]func([]byte) []byte{
	"gzip": inGzip,
	"zstd": func(data []byte) []byte {
		return packWith(data, func(out io.Writer) *zstd.Encoder { w, _ := zstd.NewWriter(out, zstd.WithWindowSize(1<<16)); return w })
	},
	"xz": func(data []byte) []byte {
		return packWith(data, func(out io.Writer) *xz.Writer { w, _ := xz.WriterConfig{DictCap: 1 << 16}.NewWriter(out); return w })
	},
	"zip":   func(data []byte) []byte { return inZip(packed{"a", data}) },
	"tar":   func(data []byte) []byte { return inTar(packed{"a", data}) },
	"dump":  func(data []byte) []byte { return []byte(hex.Dump(data)) },
	"od -x": func(data []byte) []byte { return inWords(data, true) },
	"mail": func(data []byte) []byte {
		return fmt.Appendf(nil, "Hello,\r\n\r\nat 14 25 we got:\r\n\r\n> % X\r\n\r\nEd\r\n", data)
	},
	"Go": func(data []byte) []byte { return fmt.Appendf(nil, "%#v", data) },
	"escapes": func(data []byte) []byte {
		return fmt.Appendf(nil, `\x%s`, strings.ReplaceAll(fmt.Sprintf("% x", data), " ", `\x`))
	},
	"UTF-16": func(data []byte) []byte {
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(fmt.Appendf(nil, "%x\r\n", data))
		return wide
	},
}

func piped(data []byte) analyze.Opener { return analyze.Opener{Stdin: bytes.NewReader(data)} }

// outcomes scans every input into a line: its name, records and faults, or its error.
func outcomes(opener analyze.Opener, paths ...string) (lines []string) {
	for input := range opener.Inputs(paths...) {
		line := filepath.ToSlash(input.Name) + ":"
		scan, err := analyze.Open(input, analyze.Options{})
		if err == nil {
			findings := slices.Clone(scan.InputFindings())
			for scan.Next() {
				findings = append(findings, scan.Findings()...)
			}
			line, err = fmt.Sprintf("%s %d %s", line, scan.Summary().Records, scan.Summary().Format), scan.Err()
			for _, finding := range findings {
				line += fmt.Sprintf(" %s@%d", finding.Rule.ID, finding.Offset)
			}
		}
		if err != nil {
			line += fmt.Sprintf(" (%.36s)", err)
		}
		lines = append(lines, line)
	}
	return lines
}

// inFolder makes the files in a new working folder.
func inFolder(t *testing.T, files ...packed) {
	t.Chdir(t.TempDir())
	for _, file := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(file.name), 0o755))
		require.NoError(t, os.WriteFile(file.name, file.data, 0o644))
	}
}

func TestEveryWrappingGivesTheBinarysFindings(t *testing.T) {
	var binaries [][]byte
	for _, sample := range corpus.Samples("adv800", "cms", "cdb", "isup") {
		binaries = append(binaries, sample.Data[:min(len(sample.Data), 1500)])
	}
	var names []string
	for name := range wrappings {
		names = append(names, name)
	}
	slices.Sort(names)
	rapid.Check(t, func(t *rapid.T) {
		binary := binaries[rapid.IntRange(0, len(binaries)-1).Draw(t, "sample")]
		data := binary
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(names), 1, 3).Draw(t, "wrappings") {
			data = wrappings[name](data)
		}
		got := outcomes(piped(data), "-")
		require.Len(t, got, 1)
		require.Equal(t, outcomes(piped(binary), "-")[0], strings.ReplaceAll(got[0], "/a", ""))
	})
}

func TestTheContentTellsTheOrderOfWords(t *testing.T) {
	for _, binary := range [][]byte{feed.Heartbeats(4), billing.File(), inGzip(feed.Heartbeats(1))} {
		for _, littleEndian := range []bool{true, false} {
			assert.Equal(t, outcomes(piped(binary), "-"), outcomes(piped(inWords(binary, littleEndian)), "-"))
		}
	}
	// od -An -x does not say that its last zero is only filler.
	assert.Equal(t, []string{"-: 3 adv800"}, outcomes(piped([]byte(" 1616 0000 162c 0016 2c00 1616 0000 002c\n")), "-"))
}

func TestPastedFramesBecomeACapture(t *testing.T) {
	frames := slices.Collect(ss7.OnM3UA(ss7.Calls(1, mtp3.ANSI, 1)))
	var dumps, streams, packets string
	for _, frame := range frames {
		dumps += hex.Dump(frame.Data) + "\n"
		streams += hex.EncodeToString(frame.Data) + "\n"
		packets += "14:20:00.000000 IP 192.0.2.1.2905 > 192.0.2.2.2905: sctp\n" + hex.Dump(frame.Data[14:])
	}
	for _, text := range []string{dumps, streams, packets} {
		assert.Equal(t, outcomes(piped(ss7.Pcap(frames...)), "-"), outcomes(piped([]byte(text)), "-"))
	}
}

const (
	isForeign = " (it is none of the formats that cdrsc)"
	oneBeat   = " 1 adv800"
)

func TestFoldersAndArchives(t *testing.T) {
	beat := feed.Heartbeats(1)
	inFolder(t,
		packed{"in/z.bin", beat}, packed{"in/b/deep.gz", inGzip(beat)}, packed{"in/empty", nil},
		packed{"in/notes.txt", []byte("Ticket 20240512\n\n20240513\n20240514\n123\n\ndead beef cafe\n")},
		packed{"in/paste.txt", []byte("16 16 00 00 2c\n16 16 00 0\n")},
		packed{"in/old.7z", []byte("7z\xbc\xaf\x27\x1c....")},
		packed{"in/ticket.zip", inZip(packed{"night/2", beat}, packed{"night/1.tgz", inGzip(inTar(packed{"./\x1b", beat}))})},
		packed{"none.zip", inZip()})
	require.NoError(t, os.MkdirAll("hollow/within", 0o755))
	assert.Equal(t, []string{
		"in/b/deep.gz:" + oneBeat,
		"in/empty: (it is empty; check that the transfer)",
		"in/notes.txt:" + isForeign,
		"in/old.7z: (it is packed with 7z, which cdrscope)",
		`in/paste.txt: 1 adv800 (line 2: "0" has an odd number of hex)`,
		`in/ticket.zip/night/1.tgz/\x1b:` + oneBeat,
		"in/ticket.zip/night/2:" + oneBeat,
		"in/z.bin:" + oneBeat,
		"missing: (there is no such file or folder; che)",
		"hollow: (the folder holds no files)",
		"none.zip: (the archive holds no files)",
	}, outcomes(analyze.Opener{}, "in", "missing", "hollow", "none.zip"))

	for input := range (analyze.Opener{}).Inputs("in", "missing") {
		assert.Equal(t, input.Origin == "in", input.Listed, input.Name)
		assert.Equal(t, slices.Contains([]string{"empty", "notes.txt", "z.bin"}, filepath.Base(input.Name)), input.Path != "", input.Name)
		if input.Origin == "missing" {
			assert.ErrorIs(t, input.Err, fs.ErrNotExist)
		}
	}
}

func TestDamageIsToldOnceAfterWhatCouldBeRead(t *testing.T) {
	var long bytes.Buffer
	feed.Write(&long, feed.Advantage800(1), 2000)
	files := []packed{{"a", feed.Heartbeats(1)}, {"b", long.Bytes()}}
	for kind, archive := range map[string][]byte{"tar": inTar(files...), "gzip": inGzip(inTar(files...)), "zip": inZip(files...)} {
		got := outcomes(piped(archive[:len(archive)/2]), "-")
		require.Len(t, got, 2, kind)
		assert.Equal(t, "-/a:"+oneBeat, got[0])
		assert.Regexp(t, `^-/b: \d{3,4} adv800.* \(the `+kind+` data ends too soon`, got[1])
	}

	archive := inGzip(inTar(files[0]))
	archive[len(archive)-8]++
	assert.Equal(t, []string{"-/a:" + oneBeat, "-: (the gzip data is damaged (its checks)"}, outcomes(piped(archive), "-"))
}

func TestAFileThatShrinksIsUnreadable(t *testing.T) {
	for _, path := range []string{"feed.bin", "-"} {
		inFolder(t, packed{"feed.bin", feed.Heartbeats(200_000)})
		stdin, err := os.Open("feed.bin")
		require.NoError(t, err)
		for input := range (analyze.Opener{Stdin: stdin}).Inputs(path) {
			require.NoError(t, os.Truncate("feed.bin", 500_000))
			_, err := io.Copy(io.Discard, input.Data)
			assert.ErrorContains(t, err, "it shrank while it was being read", path)
		}
		stdin.Close()
	}
}

func TestAZipMemberWithDataIsReadWhateverItsAttribute(t *testing.T) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for name, data := range map[string][]byte{"feed.bin": feed.Heartbeats(1), "folder": nil} {
		header := &zip.FileHeader{Name: name}
		header.SetMode(fs.ModeDir | 0o755)
		member, err := w.CreateHeader(header)
		require.NoError(t, err)
		member.Write(data)
	}
	require.NoError(t, w.Close())
	assert.Equal(t, []string{"-/feed.bin:" + oneBeat}, outcomes(piped(archive.Bytes()), "-"))
}

func TestLimitsOnUnwrapping(t *testing.T) {
	data := feed.Heartbeats(1)
	for range 8 {
		data = inGzip(data)
	}
	assert.Equal(t, []string{"-:" + oneBeat}, outcomes(piped(data), "-"))
	assert.Equal(t, []string{"-: (it is wrapped more than 8 times over)"}, outcomes(piped(inGzip(data)), "-"))

	for input := range piped(bytes.Repeat(wrappings["zstd"](make([]byte, 16<<20)), 1000)).Inputs("-") {
		size, err := io.Copy(io.Discard, input.Data)
		assert.ErrorContains(t, err, "the limit of 512 MiB plus 200 times its size")
		assert.Greater(t, size, int64(512<<20))
	}
}

func TestDigestsAndProgress(t *testing.T) {
	long := feed.Heartbeats(200_000)
	files := []packed{{"a.bin", long}, {"b.gz", inGzip(long)}, {"c.zip", inZip(packed{"d.gz", inGzip(long[5:])})}}
	inFolder(t, files...)
	read, sizes := 0, int64(0)
	opener := analyze.Opener{Digest: true, Progress: func(octets int) { read += octets }}
	held := [][]byte{long, files[1].data, inGzip(long[5:])}
	for file := range opener.Files(".") {
		sizes += file.Size
		for input := range file.Inputs() {
			_, err := analyze.Open(input, analyze.Options{}) // which reads only the head
			require.NoError(t, err)
			digest, err := input.Digest()
			require.NoError(t, err)
			assert.Equal(t, analyze.Digest{Size: int64(len(held[0])), SHA256: sha256.Sum256(held[0])}, digest, input.Name)
			held = held[1:]
		}
	}
	assert.Empty(t, held)
	assert.Equal(t, len(long)+len(files[1].data)+len(files[2].data), read)
	assert.EqualValues(t, read, sizes)
}

func BenchmarkOpeningAPlainFile(b *testing.B) {
	path := filepath.Join(b.TempDir(), "feed.bin")
	require.NoError(b, os.WriteFile(path, feed.Heartbeats(100), 0o644))
	b.ReportAllocs()
	for b.Loop() {
		for range (analyze.Opener{}).Inputs(path) {
		}
	}
}

func TestALongStreamIsDecodedAheadAndLosesNothing(t *testing.T) {
	var long bytes.Buffer
	feed.Write(&long, feed.Advantage800(1), 70_000)
	require.Greater(t, long.Len(), 2<<20)
	zipped := inGzip(long.Bytes())
	for _, data := range [][]byte{zipped, inGzip(inTar(packed{"a", zipped})), []byte(hex.Dump(long.Bytes()))} {
		for input := range piped(data).Inputs("-") {
			got, err := io.ReadAll(input.Data)
			require.NoError(t, err)
			assert.True(t, bytes.Equal(long.Bytes(), got))
		}
	}
	for input := range piped(zipped[:len(zipped)-100]).Inputs("-") {
		got, err := io.ReadAll(input.Data)
		assert.ErrorContains(t, err, "the gzip data ends too soon")
		assert.True(t, bytes.HasPrefix(long.Bytes(), got))
		assert.Greater(t, len(got), long.Len()-64<<10)
	}
	opener := piped(zipped)
	opener.Digest = true
	for input := range opener.Inputs("-") {
		_, err := io.CopyN(io.Discard, input.Data, 3<<19)
		require.NoError(t, err)
		digest, err := input.Digest()
		require.NoError(t, err)
		assert.Equal(t, sha256.Sum256(zipped), digest.SHA256, "of a stream that is left half read")
	}
}
