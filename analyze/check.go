package analyze

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"slices"

	"github.com/cdrscope/cdrscope/rules"
)

// Result is a piece of the outcome of [Check]. An input gives any number of
// results with findings, the last with its Summary and any of its Doubts; or else
// one with Err.
type Result struct {
	Input    *Input // for its names; its Data has been read
	Findings []rules.Finding
	Summary  *Summary
	Err      error // why the input could not be scanned at all
	// Slow says that the input is a live one that has made the scan wait.
	Slow bool
}

// What may wait for its turn to be reported is bounded: a batch that is ahead
// stalls when it has so many deliveries of so many findings.
const (
	findingsPerDelivery = 256
	deliveriesPerBatch  = 4
	batchesPerCore      = 4
	// batchSize is how many octets of small files go to a core together, as handing each
	// over alone would take longer than checking it.
	batchSize = 256 << 10
)

// Check judges everything at the paths. It works on as many files at once as
// there are cores, but yields the results in the order of the inputs. Billing files
// take turns, as a call may be billed again in another. A filter that asks about
// findings keeps only those that match it.
func Check(opener Opener, paths []string, options Options) iter.Seq[Result] {
	options.filterFindings, opener.Format = true, options.Format
	return func(yield func(Result) bool) {
		ctx, stop := context.WithCancel(context.Background())
		defer stop()
		for deliveries := range startChecks(ctx, opener.Files(paths...), options) {
			for delivery := range deliveries {
				for _, result := range delivery {
					if !yield(result) {
						return
					}
				}
			}
		}
	}
}

// startChecks returns a channel of results for each batch of files, in order. Batches are
// started in that order too, so the one that is waited for is always running.
func startChecks(ctx context.Context, files iter.Seq[File], options Options) <-chan chan []Result {
	cores := runtime.GOMAXPROCS(0)
	order, work := make(chan chan []Result, batchesPerCore*cores), make(chan *batch)
	billing := firstTurn(options.Calls)
	options.Calls = nil // each scan is given it in its turn
	for range cores {
		go func() {
			scanner := NewScanner(options)
			for b := range work {
				b.check(ctx, scanner)
			}
		}()
	}
	go func() {
		defer close(order)
		defer close(work)
		for files := range inBatches(files) {
			b := &batch{files: files, turn: billing.next(), deliveries: make(chan []Result, deliveriesPerBatch)}
			if !send(ctx, order, b.deliveries) {
				return
			}
			work <- b
		}
	}()
	return order
}

// inBatches puts small files together. A large one, or a pipe, goes alone.
func inBatches(files iter.Seq[File]) iter.Seq[[]File] {
	return func(yield func([]File) bool) {
		var together []File
		var size int64
		for file := range files {
			size += cmp.Or(file.Size, batchSize)
			if size > batchSize && together != nil {
				if !yield(together) {
					return
				}
				together, size = nil, cmp.Or(file.Size, batchSize)
			}
			together = append(together, file)
		}
		if together != nil {
			yield(together)
		}
	}
}

// batch is some files' turn in [Check].
type batch struct {
	files      []File
	turn       turn
	deliveries chan []Result
	// results are yet to be delivered, and hold so many findings.
	results  []Result
	findings int
}

func (b *batch) check(ctx context.Context, scanner *Scanner) {
	defer close(b.deliveries)
	defer b.turn.end()
	for _, file := range b.files {
		for input := range file.Inputs() {
			if !b.checkInput(ctx, scanner, input) {
				return
			}
			// An archive may hold any number of inputs, and be slow to give them.
			if input.Path == "" && !b.deliver(ctx) {
				return
			}
		}
	}
	b.deliver(ctx)
}

func (b *batch) checkInput(ctx context.Context, scanner *Scanner, input *Input) (more bool) {
	var scan *Scan
	var findings []rules.Finding
	handOver := func(summary *Summary) bool {
		b.results = append(b.results, Result{Input: input, Findings: findings, Summary: summary, Slow: scan.source.Slow()})
		b.findings += len(findings)
		findings = nil
		if summary != nil {
			return b.findings < findingsPerDelivery || b.deliver(ctx)
		}
		findings = make([]rules.Finding, 0, findingsPerDelivery)
		return b.deliver(ctx)
	}
	input.Waiting = func() {
		if len(findings) > 0 {
			handOver(nil)
		}
	}
	scan, err := scanner.Open(input)
	if err != nil {
		b.results = append(b.results, Result{Input: input, Err: err})
		return ctx.Err() == nil
	}
	defer scanner.Finish(scan)
	if !b.turn.await(ctx, scan) {
		return false
	}
	const recordsPerPoll = 1 << 12
	findings = slices.Clone(scan.InputFindings())
	for n := 1; scan.Step(); n++ {
		if n%recordsPerPoll == 0 && ctx.Err() != nil {
			return false
		}
		if len(scan.findings) == 0 {
			continue
		}
		findings = append(findings, scan.findings...)
		if len(findings) >= findingsPerDelivery && !handOver(nil) {
			return false
		}
	}
	summary := scan.Summary()
	findings = append(findings, summary.Doubts...)
	return handOver(&summary)
}

func (b *batch) deliver(ctx context.Context) (more bool) {
	results := b.results
	b.results, b.findings = nil, 0
	return len(results) == 0 || send(ctx, b.deliveries, results)
}

func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}
