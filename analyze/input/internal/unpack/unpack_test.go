package unpack_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
)

// plain is the text that testdata/generate.sh packs.
func plain(lines int) (text []byte) {
	for i := 1; i <= lines; i++ {
		text = fmt.Appendln(text, i*i%9973)
	}
	return text
}

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	require.NoError(t, err)
	return data
}

func decompress(kind unpack.Kind, packed []byte) ([]byte, error) {
	return io.ReadAll(io.LimitReader(unpack.Decompress(kind, iotest.HalfReader(bytes.NewReader(packed))), 1<<20))
}

var streams = map[string]unpack.Kind{
	"small.gz": unpack.Gzip, "small.bz2": unpack.Bzip2, "small.xz": unpack.Xz, "small.zst": unpack.Zstd, "small.Z": unpack.Compress,
}

func TestStreamsFromTheRealTools(t *testing.T) {
	for name, lines := range map[string]int{"small.gz": 400, "small.bz2": 400, "small.xz": 400, "small.zst": 400,
		"delta.xz": 400, "small.Z": 400, "long-10.Z": 9000, "long-16.Z": 30000} {
		packed := fixture(t, name)
		got, err := decompress(unpack.Sniff(packed), packed)
		assert.NoError(t, err, name)
		assert.True(t, bytes.Equal(plain(lines), got), name)
	}
}

func TestStreamsEndToEndAndPadded(t *testing.T) {
	for name, padding := range map[string]int{"small.gz": 1001, "small.xz": 8, "small.bz2": 0, "small.zst": 0} {
		packed := fixture(t, name)
		got, err := decompress(streams[name], slices.Concat(packed, packed, make([]byte, padding)))
		assert.NoError(t, err, name)
		assert.Equal(t, bytes.Repeat(plain(400), 2), got, name)
	}
	got, err := decompress(unpack.Gzip, append(fixture(t, "small.gz"), "junk"...))
	assert.Equal(t, plain(400), got)
	assert.ErrorContains(t, err, "something else follows it")
}

func TestACutStreamGivesAPrefixAndAnError(t *testing.T) {
	for name, kind := range streams {
		packed := fixture(t, name)
		for size := 10; size < len(packed); size += 3 {
			got, err := decompress(kind, packed[:size])
			require.True(t, bytes.HasPrefix(plain(400), got), "%s cut at %d", name, size)
			if kind != unpack.Compress { // which has no length and no checksum
				require.ErrorContains(t, err, "ends too soon", "%s cut at %d", name, size)
			}
		}
	}
}

func TestAWindowAboveTheLimitIsRefused(t *testing.T) {
	for _, packed := range [][]byte{fixture(t, "wide.xz"), fixture(t, "wide.zst"), append(fixture(t, "small.xz"), fixture(t, "wide.xz")...)} {
		_, err := decompress(unpack.Sniff(packed), packed)
		assert.ErrorContains(t, err, "above the limit of 128 MiB")
	}
}

func TestAFailureOutsideIsNotBlamedOnTheStream(t *testing.T) {
	failure := errors.New("the disk failed")
	for name, kind := range streams {
		_, err := io.ReadAll(unpack.Decompress(kind, io.MultiReader(bytes.NewReader(fixture(t, name)[:99]), iotest.ErrReader(failure))))
		assert.Equal(t, failure, err, name)
	}
}

// listing reads an archive into lines of "name size error".
func listing(members iter.Seq[unpack.Member]) (lines []string) {
	for m := range members {
		var size int64
		if m.Err == nil {
			size, m.Err = io.Copy(io.Discard, io.LimitReader(m.Data, 1<<20))
		}
		lines = append(lines, fmt.Sprintf("%s %d %.30v", m.Name, size, m.Err))
	}
	return lines
}

func inPlace(archive []byte) []string {
	return listing(unpack.ZipMembers(bytes.NewReader(archive), int64(len(archive))))
}

func streamed(archive []byte) []string {
	return listing(unpack.ZipStreamMembers(iotest.HalfReader(bytes.NewReader(archive))))
}

func sampleZip() []byte {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	w.Create("night/")
	for _, header := range []zip.FileHeader{{Name: `night\b`, Method: zip.Deflate}, {Name: "night/\x82"}, {Name: "a", Method: zip.Deflate}} {
		member, _ := w.CreateHeader(&header)
		member.Write([]byte("PK\x07\x08 and PK\x03\x04 are only data here"))
	}
	w.Close()
	return archive.Bytes()
}

func TestZip(t *testing.T) {
	archive := sampleZip()
	assert.Equal(t, []string{"a 32 <nil>", "night/b 32 <nil>", "night/é 32 <nil>"}, inPlace(archive))
	assert.Equal(t, []string{"night/b 32 <nil>", "night/é 32 <nil>", "a 32 <nil>"}, streamed(archive))

	for _, read := range []func([]byte) []string{inPlace, streamed} {
		assert.Equal(t, []string{fmt.Sprintf("- %d <nil>", len(plain(400)))}, read(fixture(t, "piped.zip")))
		assert.Equal(t, []string{"plain.txt 0 it is encrypted; unzip the arc"}, read(fixture(t, "locked.zip")))
		altered := bytes.Replace(archive, []byte("only data"), []byte("only date"), 1)
		assert.Contains(t, fmt.Sprint(read(altered)), "32 the zip data is damaged (its c")
	}
}

func TestACutZipGivesItsEarlierMembers(t *testing.T) {
	archive := sampleZip()
	for size := 4; size < len(archive); size++ {
		lines := inPlace(archive[:size])
		require.Regexp(t, "^ 0 the zip data", lines[len(lines)-1], "cut at %d", size)
		if size > bytes.Index(archive, []byte("night/\x82")) {
			require.Equal(t, "night/b 32 <nil>", lines[0])
		}
	}
}

func sampleTar() []byte {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, name := range []string{"c", "a", "b"} {
		w.WriteHeader(&tar.Header{Name: name, Size: 4})
		w.Write([]byte("data"))
	}
	w.WriteHeader(&tar.Header{Name: "link", Typeflag: tar.TypeSymlink, Linkname: "a"})
	w.Close()
	return archive.Bytes()
}

func TestTar(t *testing.T) {
	read := func(archive []byte) []string { return listing(unpack.TarMembers(bytes.NewReader(archive))) }
	archive := sampleTar()
	assert.Equal(t, unpack.Tar, unpack.Sniff(fixture(t, "v7.tar")))
	assert.Equal(t, []string{"c 4 <nil>", "a 4 <nil>", "b 4 <nil>"}, read(archive))
	assert.Len(t, read(slices.Concat(archive, fixture(t, "v7.tar"))), 4)

	cut := " 0 the tar data ends too soon; as"
	assert.Equal(t, []string{"c 4 <nil>", cut}, read(archive[:1024]), "between members")
	assert.Equal(t, []string{"c 4 <nil>", "a 2" + cut[2:], cut}, read(archive[:1538]))
	archive[1024+1]++
	assert.Equal(t, []string{"c 4 <nil>", " 0 the tar data is damaged (a mem", "b 4 <nil>"}, read(archive))
}

// FuzzCompress checks that reading in pieces changes nothing, and that cutting a
// stream short only shortens what it gives.
func FuzzCompress(f *testing.F) {
	f.Add(fixture(f, "small.Z"))
	f.Add(fixture(f, "long-10.Z")[:2000])
	f.Add([]byte("\x1f\x9d\x09a\x00\x06\x04"))
	f.Fuzz(func(t *testing.T, packed []byte) {
		whole, _ := decompress(unpack.Compress, packed)
		half := unpack.Decompress(unpack.Compress, bytes.NewReader(packed[:len(packed)/2]))
		start, _ := io.ReadAll(iotest.OneByteReader(io.LimitReader(half, 1<<12)))
		require.True(t, bytes.HasPrefix(whole, start))
	})
}

// FuzzArchives checks that every failure is one of ours, in plain words.
func FuzzArchives(f *testing.F) {
	for _, seed := range [][]byte{sampleZip(), sampleTar(), fixture(f, "piped.zip")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, archive []byte) {
		for _, members := range []iter.Seq[unpack.Member]{unpack.TarMembers(bytes.NewReader(archive)),
			unpack.ZipStreamMembers(bytes.NewReader(archive)), unpack.ZipMembers(bytes.NewReader(archive), int64(len(archive)))} {
			for m := range members {
				if m.Err == nil {
					_, m.Err = io.Copy(io.Discard, io.LimitReader(m.Data, 1<<20))
				}
				if m.Err != nil {
					require.IsType(t, unpack.Error{}, m.Err)
				}
			}
		}
	})
}
