//go:build profiled

package main

import (
	"log"
	"os"
	"runtime/pprof"
)

// The benchmark builds with this tag to make default.pgo. Each run then leaves a
// profile of its CPU time in a folder.
func init() {
	file, err := os.CreateTemp(os.Getenv("CDRSCOPE_PROFILES"), "*.pprof")
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	if err != nil {
		log.Fatal(err)
	}
	beforeExit = pprof.StopCPUProfile
}
