package mail

import (
	"bufio"
	"bytes"
	"io"
	"iter"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
)

// lookahead is how much of a line decides what it is.
const lookahead = 1 << 10

// section returns a reader of the lines up to one that ends it, and leaves that one unread. ends is
// shown the start of each line and what follows it. The line break before that line belongs to it.
// atEOF is the error if there is no such line.
func section(from *bufio.Reader, ends func(ahead []byte) bool, atEOF error) io.Reader {
	var held, piece []byte // the last line's break, until it is known not to be the section's last
	midLine := false
	return flow.Join(func() ([]byte, error) {
		if ahead, _ := from.Peek(lookahead); !midLine && ends(ahead) {
			return nil, io.EOF
		}
		line, err := from.ReadSlice('\n')
		piece, midLine = append(append(piece[:0], held...), line...), err == bufio.ErrBufferFull
		if err == io.EOF {
			return piece, atEOF
		} else if err != nil && !midLine {
			return piece, err
		}
		content := bytes.TrimSuffix(bytes.TrimSuffix(piece, []byte("\n")), []byte("\r"))
		held = append(held[:0], piece[len(content):]...)
		return content, nil
	})
}

// Messages yields the messages of a mailbox, each valid until the next. A failure
// of the mailbox itself shows in the message that it cuts short.
func Messages(mailbox io.Reader) iter.Seq[io.Reader] {
	return func(yield func(io.Reader) bool) {
		from := bufio.NewReader(withLineFeeds(mailbox))
		for {
			if _, err := from.ReadSlice('\n'); err == io.EOF {
				return
			}
			message := section(from, opensMessage, io.EOF)
			if !yield(message) {
				return
			}
			if _, err := io.Copy(io.Discard, message); err != nil {
				return
			}
		}
	}
}

func opensMessage(ahead []byte) bool {
	if !bytes.HasPrefix(ahead, []byte("From ")) {
		return false
	}
	line, rest := cutLine(ahead)
	return isEnvelope(line) && headerLine().Match(rest)
}

// withLineFeeds mends a message whose lines were made to end in CR or CR CR LF.
func withLineFeeds(text io.Reader) io.Reader {
	from := bufio.NewReader(text)
	head, _ := from.Peek(lookahead)
	line, rest := cutLine(head)
	mended, isOdd := map[string]string{"\r": "\n", "\r\r\n": ""}[string(head[len(line):len(head)-len(rest)])]
	if !isOdd {
		return from
	}
	return flow.Func(func(p []byte) (int, error) {
		n, err := from.Read(p)
		return copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte(mended))), err
	})
}

// unflow joins the lines that a mailer broke under format=flowed (RFC 3676).
// deleteSpace says that it added the space before each break.
func unflow(out *bufio.Writer, text io.Reader, deleteSpace bool) error {
	from := bufio.NewReader(text)
	flowing, depth, midLine := false, 0, false
	for {
		line, err := from.ReadSlice('\n')
		if !midLine && len(line) > 0 {
			unquoted := bytes.TrimLeft(line, ">")
			quotes := len(line) - len(unquoted)
			if flowing && quotes != depth {
				out.WriteByte('\n')
			}
			depth, flowing = quotes, flowing && quotes == depth
			if flowing || quotes == 0 {
				line = bytes.TrimPrefix(unquoted, []byte(" "))
			}
		}
		midLine = err == bufio.ErrBufferFull
		if !midLine {
			content := bytes.TrimRight(line, "\r\n")
			flowing = bytes.HasSuffix(content, []byte(" ")) && len(bytes.Trim(content, "> ")) > 0 && string(content) != "-- "
			if flowing && deleteSpace {
				line = content[:len(content)-1]
			} else if flowing {
				line = content
			}
		}
		if _, failure := out.Write(line); failure != nil {
			return failure
		}
		if err == io.EOF {
			return nil
		} else if err != nil && !midLine {
			return err
		}
	}
}
