// Package generate makes seeded benchmark networks and prints them as DIMACS.
package generate

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A Family is a shape of network.
type Family struct {
	Name        string
	Description string
	// The largest sizes stay within the ten million arcs that balflowctl reads.
	MinSize, MaxSize int
	build            func(n *Network, size int)
}

// Families lists what New can make.
var Families = []Family{
	{"grid", "SIZE x SIZE nodes joined both ways, with scattered supplies", 2, 1500, (*Network).grid},
	{"unitgrid", "a grid whose capacities are all 1, so that many cuts tie", 2, 1500, (*Network).unitGrid},
	{"stgrid", "a grid with one source and one sink, in opposite corners", 2, 1500, (*Network).cornerGrid},
	{"random", "SIZE nodes on a one-way ring, with four random arcs more per node", 2, 2_000_000, (*Network).random},
	{"bipartite", "SIZE nodes, of which a fifth supply; each of the others draws on eight", 5 * suppliersPerConsumer, 1_500_000, (*Network).bipartite},
	{"path", "SIZE nodes in a line, joined both ways", 2, 5_000_000, (*Network).path},
	{"transport", "SIZE suppliers, each joined to all of SIZE consumers", 1, 3000, (*Network).transport},
}

const suppliersPerConsumer = 8

// A Network has nodes numbered from 0, and supplies that some flow meets.
type Network struct {
	title    string
	supplies []int
	arcs     []arc
	source   *rand.PCG
}

type arc struct{ tail, head, capacity int32 }

// New makes a network. The same arguments give the same network on every platform.
func New(family string, size int, seed uint64) (*Network, error) {
	i := slices.IndexFunc(Families, func(f Family) bool { return f.Name == family })
	if i < 0 {
		var names []string
		for _, f := range Families {
			names = append(names, f.Name)
		}
		return nil, fmt.Errorf("there is no family %.40q; choose one of %s", family, strings.Join(names, ", "))
	}
	f := Families[i]
	if size < f.MinSize || size > f.MaxSize {
		return nil, fmt.Errorf("the size of a %s network runs from %d to %d, not %d", f.Name, f.MinSize, f.MaxSize, size)
	}
	n := &Network{title: fmt.Sprintf("%s %d --seed %d", family, size, seed), source: rand.NewPCG(seed, 0)}
	f.build(n, size)
	return n, nil
}

// below draws from 0 to bound-1. It uses the generator's raw output, which alone is fixed across Go releases.
func (n *Network) below(bound int) int { return int(n.source.Uint64() % uint64(bound)) }

func (n *Network) shuffled(count int) []int {
	order := make([]int, count)
	for i := range order {
		j := n.below(i + 1)
		order[i] = order[j]
		order[j] = i
	}
	return order
}

func (n *Network) connect(tail, head int) {
	n.arcs = append(n.arcs, arc{int32(tail), int32(head), int32(100 + n.below(901))})
}

func (n *Network) connectBothWays(v, w int) {
	n.connect(v, w)
	n.connect(w, v)
}

func (n *Network) trade(supplier, consumer, amount int) {
	n.supplies[supplier] += amount
	n.supplies[consumer] -= amount
}

// scatter lets half of the nodes trade, a tenth of those as suppliers.
func (n *Network) scatter() {
	traders := n.shuffled(len(n.supplies))[:max(2, len(n.supplies)/2)]
	suppliers := traders[:max(1, len(traders)/10)]
	for _, consumer := range traders[len(suppliers):] {
		n.trade(suppliers[n.below(len(suppliers))], consumer, 1+n.below(100))
	}
}

func (n *Network) lattice(rows, columns int) {
	n.supplies = make([]int, rows*columns)
	for v := range n.supplies {
		if (v+1)%columns != 0 {
			n.connectBothWays(v, v+1)
		}
		if v+columns < len(n.supplies) {
			n.connectBothWays(v, v+columns)
		}
	}
}

func (n *Network) grid(size int) {
	n.lattice(size, size)
	n.scatter()
}

func (n *Network) unitGrid(size int) {
	n.grid(size)
	for i := range n.arcs {
		n.arcs[i].capacity = 1
	}
}

func (n *Network) cornerGrid(size int) {
	n.lattice(size, size)
	n.trade(0, size*size-1, 10_000)
}

func (n *Network) path(size int) {
	n.lattice(1, size)
	n.scatter()
}

func (n *Network) random(size int) {
	n.supplies = make([]int, size)
	ring := n.shuffled(size)
	for i, v := range ring {
		n.connect(v, ring[(i+1)%size])
	}
	for range 4 * size {
		tail := n.below(size)
		n.connect(tail, (tail+1+n.below(size-1))%size)
	}
	n.scatter()
}

func (n *Network) bipartite(size int) {
	n.supplies = make([]int, size)
	suppliers := size / 5
	for consumer := suppliers; consumer < size; consumer++ {
		chosen := make([]int, 0, suppliersPerConsumer)
		for len(chosen) < suppliersPerConsumer {
			if supplier := n.below(suppliers); !slices.Contains(chosen, supplier) {
				chosen = append(chosen, supplier)
				n.connect(supplier, consumer)
				n.trade(supplier, consumer, n.below(51))
			}
		}
	}
}

func (n *Network) transport(size int) {
	n.supplies = make([]int, 2*size)
	for supplier := range size {
		for consumer := size; consumer < 2*size; consumer++ {
			n.connect(supplier, consumer)
		}
	}
	// Few, large trades make the nodes unlike one another, so that there are many levels.
	for range 4 * size {
		n.trade(n.below(size), size+n.below(size), 1+n.below(200*size))
	}
}

// WriteDIMACS prints the network as a minimum-cost flow problem with no costs.
func (n *Network) WriteDIMACS(w io.Writer) error {
	out := bufio.NewWriterSize(w, 64<<10) // keeps the first error for Flush
	line := func(kind byte, numbers ...int) {
		text := append(out.AvailableBuffer(), kind)
		for _, number := range numbers {
			text = strconv.AppendInt(append(text, ' '), int64(number), 10)
		}
		_, _ = out.Write(append(text, '\n'))
	}
	fmt.Fprintf(out, "c balflowctl generate %s\np min %d %d\n", n.title, len(n.supplies), len(n.arcs))
	for v, supply := range n.supplies {
		if supply != 0 {
			line('n', v+1, supply)
		}
	}
	for _, a := range n.arcs {
		line('a', int(a.tail)+1, int(a.head)+1, 0, int(a.capacity), 0)
	}
	return out.Flush()
}
