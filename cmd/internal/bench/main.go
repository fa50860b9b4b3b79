//go:build unix

// Bench measures cdrscope beside md5sum and tshark, in CPU time and peak memory,
// and prints the tables of docs/performance.md. Run it from the project's root:
//
//	go run ./cmd/internal/bench
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

func main() {
	log.SetFlags(0)
	runs := flag.Int("runs", 9, "how often to run each command; three times as often beside md5sum")
	full := flag.Bool("full", false, "also measure at ten times the size and on hostile input (needs 2 GB of disk)")
	profile := flag.Bool("profile", false, "measure nothing, but renew "+compilersProfile)
	flag.Parse()
	if flag.Arg(0) == meterArgument {
		meter(flag.Args()[1:])
		return
	}
	if err := run(*runs, *full, *profile); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(runs int, full, profile bool) error {
	folder, err := os.MkdirTemp("", "cdrscope-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b := bench{folder: folder, binary: filepath.Join(folder, "cdrscope"), runs: runs}
	if profile {
		return b.profile()
	}
	if err := b.build(); err != nil {
		return err
	}
	if err := b.speed(); err != nil || !full {
		return err
	}
	if err := b.scale(); err != nil {
		return err
	}
	return b.reconcile()
}

type bench struct {
	folder, binary string
	runs           int
}

func (b bench) build(flags ...string) error {
	build := exec.Command("go", slices.Concat([]string{"build", "-o", b.binary}, flags, []string{"./cmd/cdrscope"})...)
	build.Env = append(os.Environ(), "CGO_ENABLED=0") // as a release is built
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building: %w\n%s", err, output)
	}
	return nil
}

func ms(d time.Duration) string { return fmt.Sprintf("%d ms", d.Milliseconds()) }

func mib(octets int64) string { return fmt.Sprintf("%d MiB", (octets+1<<19)>>20) }

func ratio(a, b usage) float64 { return a.cpu.Seconds() / b.cpu.Seconds() }

// leastRatio is that of the fastest runs, which other work on the machine disturbed least.
func leastRatio(a, b usage) float64 { return a.least.Seconds() / b.least.Seconds() }
