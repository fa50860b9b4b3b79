package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/reports/csv"
)

// outputFormat is a value of --format, or what the name of -o asks for.
type outputFormat string

const (
	formatText     outputFormat = "text"
	formatJSON     outputFormat = "json"
	formatCSV      outputFormat = "csv"
	formatWorkbook outputFormat = "xlsx"
	formatJUnit    outputFormat = "junit"
	formatPage     outputFormat = "html" // only by name: see [job.writesPage]
	// formatOwn says that -o takes what the command makes, under any name that promises nothing else.
	formatOwn outputFormat = "own"
)

// The formats that commands offer.
var (
	usualFormats          = []outputFormat{formatText, formatJSON, formatCSV}
	tableFormats          = []outputFormat{formatText, formatJSON, formatCSV, formatWorkbook}
	verdictFormats        = []outputFormat{formatText, formatJSON, formatCSV, formatJUnit}
	verdictAndPageFormats = []outputFormat{formatText, formatJSON, formatCSV, formatJUnit, formatPage}
	pageFormats           = []outputFormat{formatPage}
	recordFormats         = []outputFormat{"pcap", "pcapng", "yaml", "yml"} // by name, for formatOwn
	ownFormat             = []outputFormat{formatOwn}
	ownAndUsualFormats    = []outputFormat{formatOwn, formatText, formatJSON, formatCSV}
)

var (
	// extensions has those of each format, the usual one first.
	extensions = map[outputFormat][]string{formatText: {".txt"}, formatJSON: {".json", ".jsonl", ".ndjson"}, formatCSV: {".csv"},
		formatWorkbook: {".xlsx"}, formatJUnit: {".xml"}, formatPage: {".html", ".htm"}}
	// foreignExtensions promise a format that no report has. Any other name is given text.
	foreignExtensions = strings.Fields(`.pdf .xls .xlsm .xlsb .ods .odt .doc .docx .rtf .ppt .pptx .png .jpg .jpeg .svg
		.yaml .yml .parquet .sqlite .db .zip .gz .tgz .bz2 .xz .zst .7z .pcap .pcapng`)
)

// namedFormat returns the format that a file's name promises, which may be none of ours.
func namedFormat(path string) outputFormat {
	extension := strings.ToLower(filepath.Ext(path))
	for format, own := range extensions {
		if slices.Contains(own, extension) {
			return format
		}
	}
	if slices.Contains(foreignExtensions, extension) {
		return outputFormat(extension[1:])
	}
	return formatText
}

// settleFormat takes the format from --format, or else from the name of -o, and refuses
// one that the command does not offer.
func (f *commonFlags) settleFormat(command *cobra.Command, offered []outputFormat) error {
	named := namedFormat(f.output)
	switch {
	case f.format != formatText && !slices.Contains(offered, f.format):
		return usagef("%s cannot write --format %s", command.Name(), f.format)
	case command.Flags().Changed("format"), named == formatText:
	case slices.Contains(offered, formatOwn):
		if !slices.Contains(recordFormats, named) {
			return usagef("%s cannot write a %s file, as it writes records in their own format; give another name", command.Name(), filepath.Ext(f.output))
		}
	case !slices.Contains(offered, named):
		var names []string
		for _, format := range offered {
			names = append(names, extensions[format][0])
		}
		return usagef("%s cannot write a %s file; end the name with %s", command.Name(), filepath.Ext(f.output), listOf(names))
	case named != formatPage:
		f.format = named
	}
	return nil
}

// writesPage reports whether -o names a web page, and no other format is asked for.
func (j *job) writesPage() bool {
	return j.format == formatText && namedFormat(j.flags.output) == formatPage
}

// openWorkbook has the job write its CSV's table as a workbook, if that is asked for.
func (j *job) openWorkbook() error {
	if j.format != formatWorkbook {
		return nil
	}
	if isTerminal(j.out.file) {
		return usagef("a workbook needs a file: name one with -o FILE.xlsx")
	}
	j.format, j.workbook = formatCSV, csv.NewWorkbook()
	return nil
}

// sink returns where a table for a spreadsheet goes.
func (j *job) sink() csv.Sink {
	if j.workbook != nil {
		return j.workbook
	}
	return csv.Lines(j.out)
}

func (j *job) writeWorkbook() error {
	if j.workbook == nil {
		return nil
	}
	if err := j.workbook.Save(j.out); err != nil {
		return j.out.failure(err)
	}
	if sheets := j.workbook.Sheets(); sheets > 1 {
		j.tell(j.out.name, fmt.Sprintf("a sheet holds only %d rows, so the table runs on over %d sheets", csv.SheetRows, sheets))
	}
	return nil
}
