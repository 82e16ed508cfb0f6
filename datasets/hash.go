package datasets

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
)

// Hash returns the SHA-256, in hexadecimal, of the used rows as they were
// parsed, before any fill or transform: their numbers in the order of Columns,
// their one-hot categories and their weights. How the file spells a number, and
// what else it holds, makes no difference.
func (p *Prepared) Hash() string {
	const missingBits = 0x7ff8 << 48
	hash := sha256.New()
	buffer := make([]byte, 0, 1<<16)
	put := func(bits uint64) { buffer = binary.LittleEndian.AppendUint64(buffer, bits) }
	put(uint64(len(p.Rows)))
	put(uint64(len(p.Columns)))
	numbers := slices.Concat(p.inputs.numeric, p.inputs.geo)
	for i, row := range p.Rows {
		for _, c := range numbers {
			switch x := p.Table.value(row, c); {
			case math.IsNaN(x):
				put(missingBits)
			case x == 0: // of either sign
				put(0)
			default:
				put(math.Float64bits(x))
			}
		}
		for _, encoded := range p.inputs.oneHot {
			put(uint64(int64(encoded.codes[row])))
		}
		if p.Weights != nil {
			put(math.Float64bits(p.Weights[i]))
		}
		if len(buffer) >= 1<<15 {
			hash.Write(buffer)
			buffer = buffer[:0]
		}
	}
	hash.Write(buffer)
	return hex.EncodeToString(hash.Sum(nil))
}
