//go:build unix

package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/corpus/feed"
)

// question is a row of the table of questions about calls, beside a plainer command of our own.
type question struct {
	work         string
	args, beside []string
}

// questionsOf gives the questions for a kind of input, which has the field of its records.
func questionsOf(field string) []question {
	stats := []string{"stats"}
	return []question{
		{"`calls -e`, five columns", []string{"calls", "--format", "csv", "-e", "call.start,call.calling,call.called,call.duration," + field}, stats},
		{"`stats --by`, two fields", []string{"stats", "--by", "call.outcome," + field}, stats},
	}
}

// questioned is an input, and what is asked of it.
type questioned struct {
	input
	list []question
}

func everyQuestion(scale int) []questioned {
	const details = 500_000
	check, inputs := []string{"check"}, conformant(scale)
	management := input{name: grouped(scale*details) + " Call Management datagrams",
		write: func(w io.Writer) { feed.Write(w, feed.CallManagement(seed), scale*details) }}
	return []questioned{
		{inputs[0], questionsOf("isup.cic")},
		{inputs[1], questionsOf("adv800.dialed")},
		{inputs[2], append(questionsOf("cdb.terminating_trunk_group"), question{"`calls` as CSV", []string{"calls", "--format", "csv"}, check})},
		{management, []question{{"`calls`", []string{"calls"}, check}}},
	}
}

// questions measures them at one size.
func (b bench) questions(scale int) error {
	fmt.Println("\n| Input | Work | CPU time | Peak memory | Beside | Ratio | Of the fastest runs |\n|---|---|---|---|---|---|---|")
	for _, asked := range everyQuestion(scale) {
		path, _, err := asked.create(b.folder, "input")
		if err != nil {
			return err
		}
		command := func(args []string) []string { return slices.Concat([]string{b.binary}, args, []string{path}) }
		for _, q := range asked.list {
			ours, plain, err := compare(max(1, b.runs/scale), command(q.args), command(q.beside), 0)
			if err != nil {
				return err
			}
			fmt.Printf("| %s | %s | %s | %s | `%s`: %s, %s | %.1f | %.1f |\n", asked.name, q.work, ms(ours.cpu), mib(ours.peak),
				q.beside[0], ms(plain.cpu), mib(plain.peak), ratio(ours, plain), leastRatio(ours, plain))
		}
	}
	return nil
}
