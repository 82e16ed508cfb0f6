//go:build unix

package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sdpclust/sdpclust/cluster/study"
)

// browser drives headless Chromium by the DevTools protocol, over two pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	lastID   int

	// What the current page has done.
	loaded             bool
	requests, messages []string
}

type browserMessage struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("there is no Chromium on PATH")
	return ""
}

func startBrowser(t *testing.T) *browser {
	t.Helper()
	path := findChromium(t)
	// Not t.TempDir, whose removal fails if a child of the browser still writes.
	profile := must(os.MkdirTemp("", "chromium")) //nolint:usetesting // see above
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--user-data-dir=" + profile,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it will not start as root otherwise
	}
	theirCommands, commands, err := os.Pipe()
	must(0, err)
	replies, theirReplies, err := os.Pipe()
	must(0, err)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 3*time.Minute)
	process := exec.CommandContext(ctx, path, args...)
	process.ExtraFiles = []*os.File{theirCommands, theirReplies}
	must(0, process.Start())
	must(0, theirCommands.Close())
	must(0, theirReplies.Close())
	t.Cleanup(func() {
		_ = commands.Close() // which ends the browser
		_ = process.Wait()
		_ = replies.Close()
		_ = os.RemoveAll(profile)
		cancel()
	})
	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	var tab struct{ TargetID, SessionID string }
	must(0, json.Unmarshal(b.call("Target.createTarget", `{"url": "about:blank"}`), &tab))
	must(0, json.Unmarshal(b.call("Target.attachToTarget", fmt.Sprintf(`{"targetId": %q, "flatten": true}`, tab.TargetID)), &tab))
	b.session = tab.SessionID
	for _, domain := range []string{"Page", "Network", "Log", "Runtime"} {
		b.call(domain+".enable", "{}")
	}
	return b
}

func (b *browser) call(method, params string) json.RawMessage {
	b.lastID++
	command := must(json.Marshal(struct {
		ID      int             `json:"id"`
		Session string          `json:"sessionId,omitempty"`
		Method  string          `json:"method"`
		Params  json.RawMessage `json:"params"`
	}{b.lastID, b.session, method, json.RawMessage(params)}))
	must(b.commands.Write(append(command, 0)))
	for {
		if m := b.receive(); m.ID == b.lastID {
			if m.Error != nil {
				b.t.Fatalf("%s: %s", method, m.Error)
			}
			return m.Result
		}
	}
}

func (b *browser) receive() browserMessage {
	text, err := b.replies.ReadBytes(0)
	if err != nil {
		b.t.Fatalf("the browser has gone: %v", err)
	}
	var m browserMessage
	must(0, json.Unmarshal(text[:len(text)-1], &m))
	switch m.Method {
	case "Page.loadEventFired":
		b.loaded = true
	case "Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown":
		b.messages = append(b.messages, string(m.Params))
	case "Network.requestWillBeSent":
		var sent struct {
			Request struct{ URL string }
		}
		must(0, json.Unmarshal(m.Params, &sent))
		if !strings.HasPrefix(sent.Request.URL, "data:") {
			b.requests = append(b.requests, sent.Request.URL)
		}
	}
	return m
}

// pageState is what a script can see of a loaded page.
type pageState struct {
	Width, Scripts, Images, BrokenImages int
	Text                                 string
}

func (b *browser) open(path string, width int) pageState {
	b.call("Emulation.setDeviceMetricsOverride", fmt.Sprintf(`{"width": %d, "height": 800, "deviceScaleFactor": 1, "mobile": false}`, width))
	b.loaded, b.requests, b.messages = false, nil, nil
	b.call("Page.navigate", fmt.Sprintf(`{"url": %q}`, (&url.URL{Scheme: "file", Path: path}).String()))
	for !b.loaded {
		b.receive()
	}
	const look = `({width: document.documentElement.scrollWidth, scripts: document.scripts.length, images: document.images.length,
		brokenImages: [...document.images].filter(image => !image.naturalWidth).length, text: document.body.innerText})`
	var reply struct{ Result struct{ Value pageState } }
	must(0, json.Unmarshal(b.call("Runtime.evaluate", fmt.Sprintf(`{"expression": %q, "returnByValue": true}`, look)), &reply))
	return reply.Result.Value
}

func TestReportInChromium(t *testing.T) {
	b := startBrowser(t)
	faulty := filepath.Join(t.TempDir(), "faulty.html")
	must(0, os.WriteFile(faulty, []byte(`<img src="absent.png"><script>console.error(1)</script><hr width=900>`), 0o600))
	if page := b.open(faulty, 360); len(b.requests) < 2 || len(b.messages) == 0 || page.BrokenImages != 1 || page.Width <= 360 {
		t.Fatalf("the faults of a faulty page go unseen: %+v, %q, %q", page, b.requests, b.messages)
	}
	for _, c := range []struct {
		command, stdin string
		images         int
		words          string
	}{
		{"cluster - --id name", hostileTable(), 1, "<script>alert(1)</script>"},
		{"cluster - -k 12 --method kmeans", blobs(240, 12, 12, 8), 1, "Cluster 12"},
		{"compare example:iris", "", 2, "The methods side by side"},
		{"select example:ruspini -k 2:6", "", 2, "Recommended: 4 clusters"},
		{"select - -k 2:4", blobs(100, 3, 1, 0), 1, "The table shows no clusters"},
	} {
		dir := t.TempDir()
		succeed[study.Header](t, c.stdin, append(strings.Fields(c.command), "--plot-format", "svg", "--out", dir)...)
		for _, width := range []int{1200, 360} {
			page := b.open(filepath.Join(dir, "report.html"), width)
			if len(b.requests) != 1 || len(b.messages) > 0 {
				t.Errorf("%s: requests %q, console %q", c.command, b.requests, b.messages)
			}
			if page.Width > width || page.Scripts > 0 || page.Images != c.images || page.BrokenImages > 0 ||
				!strings.Contains(page.Text, c.words) || strings.Contains(page.Text, "NaN") {
				t.Errorf("%s at width %d: %+v", c.command, width, page)
			}
		}
	}
}
