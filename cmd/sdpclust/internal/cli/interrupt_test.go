package cli

import (
	"bytes"
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sdpclust/sdpclust/cluster/study"
)

// interruptSearch stops an endless search, later each time until it has a result.
func interruptSearch(t *testing.T, table, dir string) study.Summary {
	t.Helper()
	for wait := 50 * time.Millisecond; wait < time.Minute; wait *= 2 {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(wait, cancel)
		r := run(ctx, table, "cluster", "-", "-k", "3", "--restarts", "1000000000", "--json", "--out", dir, "--plot-format", "svg")
		if r.exit != ExitInterrupted || !strings.Contains(r.stdout, `"status": "interrupted"`) {
			t.Fatalf("%+v", r)
		}
		if s, err := study.ReadSummary(strings.NewReader(r.stdout)); err == nil {
			return *s
		}
	}
	t.Fatal("the search never had a result")
	return study.Summary{}
}

func TestInterruptReportsTheBestSoFarAndReplacesNothing(t *testing.T) {
	table, dir := blobs(90, 3, 3, 6), filepath.Join(t.TempDir(), "out")
	first := interruptSearch(t, table, dir)
	p := succeed[study.PredictionSummary](t, table, "predict", dir, "-")
	if !slices.Equal(p.Assignments, first.Assignments) {
		t.Error("the model of an interrupted run does not repeat its assignments")
	}
	before := snapshot(dir)
	if second := interruptSearch(t, blobs(60, 3, 3, 6), dir); len(second.Assignments) != 60 || !maps.Equal(snapshot(dir), before) {
		t.Error("an interrupted run changed the earlier run's files")
	}
}

// watchedScreen is a terminal that a test can read while it is drawn on.
type watchedScreen struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (s *watchedScreen) Write(p []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.Write(p)
}

func (s *watchedScreen) await(t *testing.T, words string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		s.mutex.Lock()
		found := strings.Contains(s.text.String(), words)
		s.mutex.Unlock()
		if found {
			return
		}
	}
	t.Fatalf("%q never appeared", words)
}

func TestProgressShowsStagesAndCleansUp(t *testing.T) {
	var screen, quick watchedScreen
	p := startProgress(&screen, 0)
	p.set("reading", unmeasured)
	screen.await(t, "reading")
	p.set("searching", 0.4)
	screen.await(t, "searching  40%")
	p.clear()
	if text := screen.text.String(); !strings.HasSuffix(text, " \r") || strings.ContainsAny(text, "\n\x1b") {
		t.Errorf("the bar left %q", text)
	}
	startProgress(&quick, time.Hour).clear()
	if quick.text.Len() > 0 {
		t.Errorf("a quick job drew %q", quick.text.String())
	}
}
