package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// garbageKept is how much garbage is kept once the first collection is over, in per cent
// of the heap. It is 0 until [putOffFirstCollection] and after that collection.
var garbageKept atomic.Int32

// putOffFirstCollection lets the heap reach about 16 MiB before garbage is first
// collected. Most runs never get there, and each collection scans all of gopacket's
// tables, which takes as long as starting up does.
func putOffFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const patient = 400 // per cent, which also scales the runtime's least heap of 4 MiB
	garbageKept.Store(int32(debug.SetGCPercent(patient)))
	runtime.AddCleanup(new(*byte), func(struct{}) { debug.SetGCPercent(int(garbageKept.Swap(0))) }, struct{}{})
}

// How much garbage is kept, in per cent of the heap. A page allocates far more than calls do.
const garbageBesideCalls, garbageBesidePage = 10, 20

// collectEarly has the collector run sooner, after its first time. Calls that are up, or a
// page's records, are most of the heap, and by default as much again would be kept for garbage.
func collectEarly(percent int32) {
	if os.Getenv("GOGC") != "" {
		return
	}
	if pending := garbageKept.Load(); pending == 0 || !garbageKept.CompareAndSwap(pending, percent) {
		debug.SetGCPercent(int(percent))
	}
}
