package rules

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// The bytes of a price, and of a cut before its choices.
const priceBytes, cutBytes = 8, 13

var le = binary.LittleEndian

// Encode returns the multipliers as a certificate holds them.
func (m *Multipliers) Encode() []byte {
	out := le.AppendUint64(nil, math.Float64bits(m.Price))
	for _, cut := range m.Cuts {
		out = le.AppendUint16(le.AppendUint16(append(out, byte(cut.Form)), uint16(cut.First)), uint16(cut.Second))
		out = le.AppendUint64(out, math.Float64bits(cut.Multiplier))
		for four := range slices.Chunk(cut.Choices, 4) {
			var packed byte
			for i, choice := range four {
				packed |= choice << (2 * i)
			}
			out = append(out, packed)
		}
	}
	return out
}

// Decode reads what Encode wrote for so many atoms. No bytes give nil.
func Decode(data []byte, atoms int) (*Multipliers, error) {
	if len(data) == 0 {
		return nil, nil
	}
	each, leaks := cutBytes+(atoms+3)/4, 0
	if len(data) < priceBytes || (len(data)-priceBytes)%each != 0 {
		return nil, errors.New("a proof's size cuts do not fit its atoms")
	}
	m := &Multipliers{Price: math.Float64frombits(le.Uint64(data))}
	for one := range slices.Chunk(data[priceBytes:], each) {
		cut := Cut{Form: Form(one[0]), First: int(le.Uint16(one[1:])), Second: int(le.Uint16(one[3:])), Multiplier: math.Float64frombits(le.Uint64(one[5:]))}
		cut.Choices = make([]uint8, atoms)
		for atom := range cut.Choices {
			cut.Choices[atom] = one[cutBytes+atom/4] >> (2 * (atom % 4)) & 3
		}
		if cut.Form == Leak {
			leaks++
		}
		if leaks > MaxLeaks {
			return nil, fmt.Errorf("a proof has over %d leaks", MaxLeaks)
		}
		m.Cuts = append(m.Cuts, cut)
	}
	return m, nil
}
