package fast

// A side is what the search for room has seen of one side of a full edge. It spreads along the tree from the
// edge, and can pause within a node, so that a node of high degree costs no more than the other side does.
type side struct {
	nodes   []exit // each with the direction that led to it
	started int    // how many of them have been looked at, the last perhaps in part
	at      int32  // the exit of that one to look at next
	left    int32  // how many of its exits remain

	mark uint32 // what its nodes are marked with
	flip int32  // turns a direction out of it into one out of the source side
}

func (d *side) begin(node, arrival int32, mark uint32, flip int32) {
	*d = side{nodes: append(d.nodes[:0], exit{node, arrival}), mark: mark, flip: flip}
}

func (d *side) exhausted() bool { return d.left == 0 && d.started == len(d.nodes) }

// beginSearch starts both sides of the edge above v, which is full in the given direction.
func (s *sweeper) beginSearch(v, direction int32) {
	if s.stamp += 2; s.stamp == 0 {
		for _, u := range s.nodes {
			s.links[u].mark = 0
		}
		s.stamp = 2
	}
	at := s.links[v]
	s.below.begin(v, at.up, s.stamp, direction^at.up)
	s.above.begin(at.parent, at.up, s.stamp+1, direction^at.up^1)
	s.links[v].mark, s.links[at.parent].mark, s.weightBelow = s.below.mark, s.above.mark, at.weight
}

// subtreeLead is how much faster the search spreads below the edge than above: the subtree is nearly always the smaller side.
const subtreeLead = 4

// findRoom returns a direction out of the subtree whose edge can take more from the source side, or none.
// In that case one side is exhausted.
func (s *sweeper) findRoom() int32 {
	for quota := 16; ; quota += quota / 4 {
		if direction := s.explore(&s.below, quota*subtreeLead); direction != none || s.below.exhausted() {
			return direction
		}
		if direction := s.explore(&s.above, quota); direction != none {
			return direction ^ 1
		} else if s.above.exhausted() {
			return none
		}
	}
}

// explore looks at up to quota exits of a side. It returns the first that leaves the side and has room, or none.
func (s *sweeper) explore(d *side, quota int) int32 {
	const resumedDegree = 8 // up to this, starting over is cheaper than remembering
	for quota > 0 && !d.exhausted() {
		if d.left == 0 {
			u := d.nodes[d.started].to
			if d.started, d.at, d.left = d.started+1, 0, s.firstExit[u+1]-s.firstExit[u]; d.left > resumedDegree {
				d.at = s.resume[u]
			}
		}
		arrival := d.nodes[d.started-1]
		exits := s.exitsOf(arrival.to)
		count := min(int(d.left), len(exits)-int(d.at), quota)
		for i, x := range exits[d.at:][:count] {
			switch s.status[x.direction^d.flip] {
			case inTree:
				if x.direction != arrival.direction^1 {
					d.nodes, s.links[x.to].mark = append(d.nodes, x), d.mark
				}
			case hasRoom:
				if s.markOf(x.to) != d.mark {
					if len(exits) > resumedDegree {
						s.resume[arrival.to] = (d.at + int32(i) + 1) % int32(len(exits))
					}
					s.work += i + 1
					return x.direction
				}
			}
		}
		if d.at, d.left = d.at+int32(count), d.left-int32(count); int(d.at) == len(exits) {
			d.at = 0
		}
		quota, s.work = quota-count, s.work+count
	}
	return none
}

// markOf finds the side of u by climbing, and marks the nodes on the way so that no one climbs there again.
func (s *sweeper) markOf(u int32) uint32 {
	links, top := s.links, u
	for links[top].mark < s.stamp && links[top].weight < s.weightBelow {
		top = links[top].parent
	}
	mark := links[top].mark
	if mark < s.stamp {
		mark = s.above.mark
	}
	for ; u != top; u = links[u].parent {
		s.work++
		links[u].mark = mark
	}
	return mark
}

// finish lists the whole of a side, whatever room there is.
func (s *sweeper) finish(d *side) {
	d.nodes = d.nodes[:1]
	for i := 0; i < len(d.nodes); i++ {
		arrival := d.nodes[i]
		for _, x := range s.exitsOf(arrival.to) {
			if s.status[x.direction] == inTree && x.direction != arrival.direction^1 {
				d.nodes, s.links[x.to].mark = append(d.nodes, x), d.mark
			}
		}
	}
	d.started, d.left = len(d.nodes), 0
}

// crossing appends the free edges that leave an exhausted side, by their directions out of the source side.
func (s *sweeper) crossing(d *side, directions []int32) []int32 {
	for _, arrival := range d.nodes {
		for _, x := range s.exitsOf(arrival.to) {
			if s.status[x.direction]&(inTree|fixed) == 0 && s.links[x.to].mark != d.mark {
				directions = append(directions, x.direction^d.flip)
			}
		}
	}
	return directions
}
