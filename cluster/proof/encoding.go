package proof

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The flags that start a node.
const (
	hasProof = 1 << iota
	hasChildren
	hasRules // only in format 2
)

// noAtom marks an unused place of a cut.
const noAtom = math.MaxUint16

var le = binary.LittleEndian

// Encode returns the tree as a certificate holds it.
func (n *Node) Encode() ([]byte, error) { return n.appendTo(nil) }

func (n *Node) appendTo(out []byte) (_ []byte, err error) {
	if n == nil {
		return nil, errors.New("proof: the tree leaves a case out")
	}
	flags := len(out)
	out = append(out, 0)
	if n.Proof != nil {
		out[flags] |= hasProof
		out, err = n.Proof.appendTo(out)
		if err == nil && len(n.Proof.Constraints) > 0 {
			out[flags] |= hasRules
			out = append(le.AppendUint32(out, uint32(len(n.Proof.Constraints))), n.Proof.Constraints...)
		}
		if err != nil {
			return nil, err
		}
	}
	if n.Together == nil && n.Apart == nil {
		return out, nil
	}
	out[flags] |= hasChildren
	out, err = n.Together.appendTo(le.AppendUint16(le.AppendUint16(out, uint16(n.First)), uint16(n.Second)))
	if err != nil {
		return nil, err
	}
	return n.Apart.appendTo(out)
}

func (p *Proof) appendTo(out []byte) ([]byte, error) {
	n := len(p.Y)
	if n == 0 || n > maxAtoms || len(p.Caps) != n*(n-1)/2 || len(p.B)%n != 0 {
		return nil, errors.New("proof: a proof's sizes do not fit together")
	}
	for _, size := range []int{n, len(p.B) / n, len(p.Cuts)} {
		out = le.AppendUint32(out, uint32(size))
	}
	for _, numbers := range [][]float64{{p.Unit, p.Tau}, p.Y, p.B} {
		for _, v := range numbers {
			out = le.AppendUint64(out, math.Float64bits(v))
		}
	}
	for _, cut := range p.Cuts {
		out = le.AppendUint16(out, uint16(cut.Apex))
		for _, atom := range cut.Others {
			out = le.AppendUint16(out, uint16(atom))
		}
		out = le.AppendUint32(out, math.Float32bits(cut.Multiplier))
	}
	return binary.Append(out, le, p.Caps)
}

// hasRules reports whether any proof in the tree rests on constraints.
func (n *Node) hasRules() bool {
	return n != nil && (n.Proof != nil && len(n.Proof.Constraints) > 0 || n.Together.hasRules() || n.Apart.hasRules())
}

// decode reads what Encode wrote. It allocates nothing for which
// the data does not hold the bytes.
func (n *Node) decode(data []byte) error {
	d := decoder{rest: data}
	if err := d.node(n, 0); err != nil {
		return err
	}
	if len(d.rest) > 0 {
		return errors.New("there are bytes after the end of the tree")
	}
	return nil
}

type decoder struct {
	rest  []byte
	nodes int
}

var errShortTree = errors.New("the tree declares more than it holds")

// take returns the next bytes, which the caller has counted.
func (d *decoder) take(count int) []byte {
	taken := d.rest[:count]
	d.rest = d.rest[count:]
	return taken
}

func (d *decoder) node(n *Node, depth int) (err error) {
	*n = Node{}
	d.nodes++
	if depth > maxDepth || d.nodes > maxNodes {
		return fmt.Errorf("the tree is more than %d cases deep, or has more than %d", maxDepth, maxNodes)
	}
	if len(d.rest) == 0 {
		return errShortTree
	}
	flags := d.take(1)[0]
	if flags > hasProof|hasChildren|hasRules || flags&(hasProof|hasRules) == hasRules {
		return fmt.Errorf("a node has the unknown flags %#x", flags)
	}
	if flags&hasProof != 0 {
		n.Proof, err = d.proof()
		if err == nil && flags&hasRules != 0 {
			n.Proof.Constraints, err = d.constraints()
		}
		if err != nil {
			return err
		}
	}
	if flags&hasChildren == 0 {
		return nil
	}
	if len(d.rest) < 4 {
		return errShortTree
	}
	n.First, n.Second, n.Together, n.Apart = int(le.Uint16(d.take(2))), int(le.Uint16(d.take(2))), new(Node), new(Node)
	if err := d.node(n.Together, depth+1); err != nil {
		return err
	}
	return d.node(n.Apart, depth+1)
}

func (d *decoder) proof() (*Proof, error) {
	if len(d.rest) < 12 {
		return nil, errShortTree
	}
	n, rank, cuts := int64(le.Uint32(d.take(4))), int64(le.Uint32(d.take(4))), int64(le.Uint32(d.take(4)))
	if n > maxAtoms || 8*(2+n+n*rank)+12*cuts+2*n*(n-1) > int64(len(d.rest)) {
		return nil, errShortTree
	}
	numbers := make([]float64, 2+n+n*rank)
	for i := range numbers {
		numbers[i] = math.Float64frombits(le.Uint64(d.take(8)))
	}
	p := &Proof{Unit: numbers[0], Tau: numbers[1], Y: numbers[2 : 2+n], B: numbers[2+n:], Cuts: make([]Cut, cuts), Caps: make([]float32, n*(n-1)/2)}
	for i := range p.Cuts {
		p.Cuts[i] = Cut{d.atom(), [3]int32{d.atom(), d.atom(), d.atom()}, math.Float32frombits(le.Uint32(d.take(4)))}
	}
	_, err := binary.Decode(d.take(4*len(p.Caps)), le, p.Caps)
	return p, err
}

// constraints reads a length, which is not 0, and as many bytes.
func (d *decoder) constraints() ([]byte, error) {
	if len(d.rest) < 4 {
		return nil, errShortTree
	}
	length := int64(le.Uint32(d.take(4)))
	if length == 0 || length > int64(len(d.rest)) {
		return nil, errShortTree
	}
	return d.take(int(length)), nil
}

func (d *decoder) atom() int32 {
	if atom := le.Uint16(d.take(2)); atom != noAtom {
		return int32(atom)
	}
	return -1
}
