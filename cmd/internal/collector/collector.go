// Package collector sets when garbage is collected, unless GOGC does.
//
// Each collection scans all the protocols' tables, which takes as long as starting up
// does. So it waits for [usualGarbage], which most runs never make. It is a package of
// its own so that this holds already while those tables are built.
package collector

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

const usualGarbage, littleGarbage = 16 << 20, 4 << 20

// How much garbage is kept beyond that, in per cent of the heap. Calls that are up, or a
// page's records, can be most of the heap. A page allocates far more than calls do.
const (
	usual       = 100
	BesideCalls = 10
	BesidePage  = 20
)

var leastGarbage, garbageKept atomic.Int64

// Keep sets how much garbage is kept, from the next collection on.
func Keep(percent int64) { garbageKept.Store(percent) }

// Scrimp keeps little garbage, for a command that promises a small limit on its memory.
func Scrimp() {
	leastGarbage.Store(littleGarbage)
	Keep(BesideCalls)
}

func init() {
	leastGarbage.Store(usualGarbage)
	if os.Getenv("GOGC") == "" {
		const runtimesLeastHeap = 4 << 20 // which the percentage scales too
		Keep(usual)
		schedule(100 * usualGarbage / runtimesLeastHeap)
	}
}

// schedule sets the next collection, and has the one after it scheduled in turn.
func schedule(percent int64) {
	debug.SetGCPercent(int(percent))
	runtime.AddCleanup(new(*byte), func(struct{}) { schedule(percentFor(scanned())) }, struct{}{})
}

func percentFor(heap uint64) int64 {
	return max(garbageKept.Load(), 100*leastGarbage.Load()/int64(max(heap, usualGarbage/4)))
}

// scanned returns what the runtime applies the percentage to.
func scanned() uint64 {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/globals:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() + samples[1].Value.Uint64()
}
