package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
)

// secondsPerRow gives a million rows ten minutes.
const secondsPerRow = 6e-4

// millionSuite also proves a tenth of the headline table, whose
// clusters overlap so much that the gap stays open for all of its time.
func millionSuite(ctx context.Context, h *harness) (string, error) {
	moderate, heavy := overlapping, overlapping
	moderate.spread, heavy.rows = 1, overlapping.rows/10
	return h.verifiedProofs(ctx, moderate, heavy)
}

func (h *harness) verifiedProofs(ctx context.Context, tables ...blobs) (string, error) {
	g := newGrid("table", "spread", "proven gap", "wall s", "CPU s", "peak MB", "certificate MB", "verify s")
	for _, table := range tables {
		if err := h.verifiedProof(ctx, table, g); err != nil {
			return "", err
		}
	}
	return g.String(), nil
}

// verifiedProof certifies a generated table and verifies the certificate.
func (h *harness) verifiedProof(ctx context.Context, table blobs, g *grid) error {
	const gap = 0.02
	seconds := max(10, secondsPerRow*float64(table.rows))
	file, certificate := h.path("table.csv"), h.path("table.cert")
	if err := table.write(file); err != nil {
		return err
	}
	h.say("certifying " + table.shape())
	certify := h.ours("certify", file, "-k", strconv.Itoa(table.clusters), "--gap", fmt.Sprint(gap),
		"--time-limit", fmt.Sprint(seconds), "--certificate", certificate, "--json")
	a, proving, err := decode[answer](ctx, h, certify)
	if err != nil {
		return err
	}
	if _, err := a.recomputedWSSD(certify, table); err != nil {
		return err
	}
	h.say("verifying")
	v, checking, err := decode[struct {
		Valid bool
		Lower float64 `json:"wssd_lower"`
	}](ctx, h, h.ours("verify", file, certificate, "--json"))
	if err != nil {
		return err
	}
	if !v.Valid || v.Lower != a.Bound.WSSDLower || v.Lower > a.WSSD {
		return fmt.Errorf("certify gives wssd %v and the bound %v, and verify %+v", a.WSSD, a.Bound.WSSDLower, v)
	}
	info, err := os.Stat(certificate)
	if err != nil {
		return err
	}
	g.add(table.shape(), fmt.Sprint(table.spread), share(a.gap()), figure(proving.Wall), figure(proving.CPU), megabytes(proving.Peak),
		megabytes(float64(info.Size())), figure(checking.Wall))
	return errors.Join(os.Remove(file), os.Remove(certificate))
}
