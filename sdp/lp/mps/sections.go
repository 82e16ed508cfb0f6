package mps

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// linesPerCheck is how many lines go by between looks at the memory that is left.
const linesPerCheck = 1 << 16

type section string

const (
	nameSection      section = "NAME"
	senseSection     section = "OBJSENSE"
	objectiveSection section = "OBJNAME"
	rowsSection      section = "ROWS"
	columnsSection   section = "COLUMNS"
	rhsSection       section = "RHS"
	rangesSection    section = "RANGES"
	boundsSection    section = "BOUNDS"
	sosSection       section = "SOS"
	endSection       section = "ENDATA"
)

// parser is one reading of a file, in one format.
type parser struct {
	settings Settings
	format   Format
	problem  *lp.Problem
	warnings []sdp.Warning
	err      error

	// line is how far the reading got, and faultLine that of err if it is an earlier one.
	line, faultLine int
	// blankLine is a line that only fixed MPS splits in this way, or 0.
	blankLine int
	words     []string
	section   section
	starts    map[section]int
	set       setChoice
	// awaited is set while OBJSENSE or OBJNAME lacks its word.
	awaited bool
	// maximizeComment is the line of PuLP's *SENSE:Maximize.
	maximizeComment int

	objectiveName string
	hasObjective  bool
	rows          []row
	rowIndex      map[string]int
	columns       []column
	columnIndex   map[string]int
	inIntegers    bool
	terms         int
}

func parse(text string, s Settings, format Format) *parser {
	p := &parser{
		settings: s, format: format, problem: &lp.Problem{},
		starts: map[section]int{}, rowIndex: map[string]int{}, columnIndex: map[string]int{},
	}
	for line := range strings.Lines(text) {
		p.line++
		p.err = p.readLine(strings.TrimRight(line, " \t\n\f\x1a"))
		if p.err == nil && p.line%linesPerCheck == 0 {
			p.err = p.checkMemory()
		}
		if p.err != nil {
			return p
		}
	}
	p.err = p.finish()
	return p
}

// checkMemory refuses to go on unless there is room for more lines, for the lists
// and their indexes to be copied as they grow, and for the problem itself.
func (p *parser) checkMemory() error {
	const perName, perTerm = 320, 16
	if need := perName*float64(len(p.rows)+len(p.columns)+linesPerCheck) + perTerm*float64(p.terms); !memory.Fits(need) {
		return fmt.Errorf("%w: reading on may take %s more, and %s is left", ErrTooLarge, memory.Size(need), memory.Size(memory.Available()))
	}
	return nil
}

func (p *parser) readLine(line string) error {
	switch {
	case line == "":
		return nil
	case line[0] == '*':
		if strings.EqualFold(line, "*SENSE:Maximize") {
			p.maximizeComment = p.line
		}
		return nil
	case p.section == endSection:
		return fmt.Errorf("the file goes on after the ENDATA of line %d; remove the rest if it is no part of the problem", p.starts[endSection])
	case p.awaited:
		return p.readAwaited(strings.TrimSpace(line))
	case line[0] != ' ' && line[0] != '\t':
		return p.startSection(line)
	}
	return p.readData(line)
}

func (p *parser) readData(line string) error {
	switch p.section {
	case sosSection:
		return nil
	case "", nameSection, senseSection, objectiveSection:
		return errors.New("data comes before the ROWS section; a section's name must start in column 1, and a comment with *")
	}
	split := p.freeRecord
	if p.format == Fixed {
		split = p.fixedRecord
	}
	r, err := split(line)
	if err != nil {
		return err
	}
	switch p.section {
	case rowsSection:
		return p.readRow(r)
	case columnsSection:
		return p.readColumn(r)
	case boundsSection:
		return p.readBound(r)
	}
	return p.readSide(r)
}

func (p *parser) startSection(line string) error {
	word := line[:strings.IndexFunc(line+" ", isBlank)]
	name, rest := section(strings.ToUpper(word)), strings.TrimSpace(line[len(word):])
	if name == "OBJSENS" {
		name = senseSection
	}
	if err := p.checkSection(name, word); err != nil {
		return err
	}
	if first := p.starts[name]; first > 0 {
		return fmt.Errorf("the section %s was already started on line %d; join the two, and start data lines with a blank", name, first)
	}
	p.section, p.starts[name], p.set = name, p.line, setChoice{}
	switch {
	case name == nameSection:
		p.problem.Name = strings.Clone(rest[:strings.IndexFunc(rest+" ", isBlank)])
	case name == senseSection, name == objectiveSection:
		p.awaited = true
		if rest != "" {
			return p.readAwaited(rest)
		}
	case rest != "" && strings.TrimSpace(line[len(word):min(len(line), cardText)]) != "":
		return fmt.Errorf("%.40q follows %s; a section's name stands alone, and a data line starts with a blank", rest, name)
	}
	return nil
}

// checkSection refuses a section that is unknown, out of order or no part of a linear program.
func (p *parser) checkSection(name section, word string) error {
	needs := columnsSection
	switch name {
	case nameSection, senseSection, rowsSection:
		return nil
	case objectiveSection:
		if p.starts[rowsSection] > 0 {
			return errors.New("OBJNAME comes after ROWS; put it before")
		}
		return nil
	case columnsSection, endSection:
		needs = rowsSection
	case rhsSection, rangesSection, boundsSection:
	case sosSection:
		return p.relax("the problem has special ordered sets")
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION":
		return fmt.Errorf("%s makes the problem quadratic or conic; only linear programs are read", name)
	case "INDICATORS", "GENCONS", "PWLOBJ", "LAZYCONS", "USERCUTS":
		return fmt.Errorf("the section %s is not supported; only plain linear programs are read", name)
	default:
		if len(p.starts) == 0 {
			return fmt.Errorf("an MPS file starts with NAME or ROWS, not %.40q; other formats, such as CPLEX LP, are not read", word)
		}
		return fmt.Errorf("%.40q is not a section of MPS; a data line must start with a blank, and a comment with *", word)
	}
	if p.starts[needs] == 0 {
		return fmt.Errorf("%s comes before any %s section", name, needs)
	}
	return nil
}

func (p *parser) readAwaited(word string) error {
	p.awaited = false
	if p.section == objectiveSection {
		p.objectiveName = word
		return nil
	}
	switch strings.ToUpper(word) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		p.problem.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
	default:
		return fmt.Errorf("OBJSENSE is %.40q; it must be MAX or MIN", word)
	}
	return nil
}

// relax refuses a feature of discrete problems, or notes that it is dropped.
func (p *parser) relax(what string) error {
	if !p.settings.Relax {
		return fmt.Errorf("%s, so the file %w", what, ErrNotContinuous)
	}
	p.warn("relaxed", p.line, "%s; this is the continuous relaxation, whose value only bounds the file's", what)
	return nil
}

// warn gives each kind of warning once.
func (p *parser) warn(code string, line int, format string, args ...any) {
	if p.warned(code) {
		return
	}
	p.warnings = append(p.warnings, sdp.Warning{Code: code, Message: place(p.settings.Name, line) + ": " + fmt.Sprintf(format, args...)})
}

func (p *parser) warned(code string) bool {
	return slices.ContainsFunc(p.warnings, func(w sdp.Warning) bool { return w.Code == code })
}

// setChoice keeps to the first set of a section.
type setChoice struct {
	first, current string
	started        bool
}

// inFirstSet reports whether a line with this set name counts.
func (p *parser) inFirstSet(name string) bool {
	if !p.set.started {
		p.set = setChoice{name, name, true}
	}
	if name != "" {
		p.set.current = name
	}
	if p.set.current == p.set.first {
		return true
	}
	p.warn("extra_"+strings.ToLower(string(p.section)), p.line, "only the first set of %s is used; %.40q and any others are ignored", p.section, name)
	return false
}

func (p *parser) finish() error {
	switch {
	case len(p.starts) == 0:
		return errors.New("the file is empty; an MPS file has the sections ROWS, COLUMNS and ENDATA")
	case p.section != endSection:
		return errors.New("the file ends without ENDATA, so it may be cut off; if it is whole, add that line")
	case p.objectiveName != "" && !p.hasObjective:
		p.faultLine = p.starts[objectiveSection]
		return fmt.Errorf("OBJNAME is %.40q, but ROWS has no N row of that name", p.objectiveName)
	case !p.hasObjective:
		p.warn("no_objective", p.starts[rowsSection], "there is no N row, so the objective is 0")
	}
	if p.maximizeComment > 0 && p.starts[senseSection] == 0 {
		p.warn("sense_comment", p.maximizeComment, "a comment says to maximize, but the objective is minimized; add the line OBJSENSE MAX to maximize it")
	}
	p.finishColumns()
	return p.finishRows()
}
