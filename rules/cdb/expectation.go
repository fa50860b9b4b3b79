package cdb

import (
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
)

// The releases from which more is required.
var (
	correlatorSince = cdb.Correlator.Type().Since
	pulsesSince     = cdb.PulsesSent.Type().Since
)

type blockInRelease struct {
	kind    cdb.BlockType
	release cdb.Release
}

// expectation is what one type of block should hold, in one release.
type expectation struct {
	blockInRelease
	isNewer bool // the type itself, than the release

	mandatory cdb.Set
	// misplaced leaves out retired elements, as being retired says more.
	misplaced, retired, newer cdb.Set
}

// expectations serve all inputs, as a small file takes less time to judge than they do to work out.
var expectations, _ = lru.New[blockInRelease, *expectation](256)

func expectationOf(key blockInRelease) *expectation {
	known, isKnown := expectations.Get(key)
	if !isKnown {
		known = expect(key.kind, key.release)
		expectations.Add(key, known)
	}
	return known
}

func expect(kind cdb.BlockType, release cdb.Release) *expectation {
	retired := cdb.SetWhere(func(t *cdb.ElementType) bool {
		_, isRetired := t.RetiredIn(release)
		return isRetired
	})
	return &expectation{
		blockInRelease: blockInRelease{kind, release}, isNewer: release.Before(kind.Since()),
		mandatory: cdb.SetOf(mandatory(kind, release)...),
		retired:   retired,
		misplaced: cdb.SetWhere(func(t *cdb.ElementType) bool { return !t.MayBeIn(kind) }).Without(retired),
		newer:     cdb.SetWhere(func(t *cdb.ElementType) bool { return t.MayBeIn(kind) && release.Before(t.Since) }),
	}
}

func requiredBy(profile *rules.Profile, kind cdb.BlockType) (tags []cdb.Tag) {
	for _, more := range profile.Required {
		for _, tag := range more.Tags {
			if cdb.BlockType(more.Block) == kind && !slices.Contains(tags, cdb.Tag(tag)) {
				tags = append(tags, cdb.Tag(tag))
			}
		}
	}
	return tags
}

func mandatory(kind cdb.BlockType, release cdb.Release) []cdb.Tag {
	tags := []cdb.Tag{cdb.Version, cdb.Timepoint, cdb.CallReference}
	switch kind {
	case cdb.Header:
		return append(tags, cdb.Host, cdb.FileStart, cdb.SoftwareVersion)
	case cdb.Footer:
		return append(tags, cdb.Host, cdb.FileEnd, cdb.BlockCount, cdb.SoftwareVersion)
	case cdb.CircuitAudit:
		tags = []cdb.Tag{cdb.Version, cdb.Timepoint}
	case cdb.SlaveEndOfCall, cdb.SlaveOngoing:
		tags = []cdb.Tag{cdb.CallReference}
	}
	if release.Before(correlatorSince) {
		return tags
	}
	return append(tags, cdb.Correlator)
}
