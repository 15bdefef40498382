package fast

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/balflow/balflow/solver/internal/model"
)

// Blocks are independent, so any goroutine may sweep one at any time. The order of the cuts comes from merge
// alone, which waits for a block when that block may hold the next cut. So timing never changes the stream.

// An outcome is what a turn on a block gave.
type outcome struct {
	cuts   []provedCut // highest first
	blocks []*block    // what remains; none has a cut above those
	err    error
}

// A task is a turn on a block.
type task struct {
	block   *block
	result  *outcome
	next    []*task // a task for each block of the result
	merging bool    // merge has the result
}

type scheduler struct {
	ctx    context.Context
	forest *forest
	own    *sweeper // works on the caller's goroutine while there is no pool
	pool   sync.WaitGroup

	mutex         sync.Mutex
	offered, done sync.Cond
	waiting       model.Queue[*task] // not yet taken by the pool
	pooled, ended bool
}

// pooledEdges is the size from which goroutines gain more than they cost.
const pooledEdges = 2000

func tasksFor(blocks []*block) []*task {
	tasks := make([]*task, len(blocks))
	for i, b := range blocks {
		tasks[i] = &task{block: b}
	}
	return tasks
}

// merge yields the cuts of the blocks in order, and reports whether it came to their end.
func merge(ctx context.Context, f *forest, blocks []*block, yield func(*provedCut) bool) (bool, error) {
	ctx, cancel := context.WithCancel(ctx)
	s := &scheduler{ctx: ctx, forest: f, own: &sweeper{ctx: ctx, forest: f}}
	s.offered.L, s.done.L = &s.mutex, &s.mutex
	defer s.endPool(cancel)

	var pending model.Queue[*task]
	enqueue(&pending, tasksFor(blocks))
	for pending.Len() > 0 {
		t := pending.Top()
		result := s.await(t)
		if result.err != nil {
			return false, result.err
		}
		if t.merging && len(result.cuts) > 0 {
			if !yield(&result.cuts[0]) {
				return false, nil
			}
			// The pool starts only now, so that a caller who wants one cut pays for one.
			if result.cuts = result.cuts[1:]; !s.pooled && (len(f.ends) >= pooledEdges || f.options.TinyBlocks) {
				s.startPool(&pending)
			}
		}
		if t.merging = true; len(result.cuts) > 0 {
			pending.LowerTop(result.cuts[0].level.float())
			continue
		}
		pending.Pop()
		enqueue(&pending, t.next)
		t.result, t.next = nil, nil
	}
	return true, nil
}

func enqueue(queue *model.Queue[*task], tasks []*task) {
	for _, t := range tasks {
		queue.Push(t, t.block.ceiling)
	}
}

func (s *scheduler) await(t *task) *outcome {
	if t.merging {
		return t.result
	}
	if !s.pooled {
		t.finish(s.own.safeTurn(t.block))
		return t.result
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for t.result == nil {
		s.done.Wait()
	}
	return t.result
}

func (t *task) finish(result *outcome) {
	t.result, t.next = result, tasksFor(result.blocks)
	t.block.nodes, t.block.treeSizes, t.block.heap = nil, nil, nil // merge may be reading its ceiling
}

func (s *scheduler) startPool(pending *model.Queue[*task]) {
	for t := range pending.All() {
		if t.result == nil {
			enqueue(&s.waiting, []*task{t})
		}
		enqueue(&s.waiting, t.next)
	}
	s.pooled = true
	for range runtime.GOMAXPROCS(0) {
		s.pool.Go(func() { s.work(&sweeper{ctx: s.ctx, forest: s.forest}) })
	}
}

// work takes the task that merge will need first, again and again. Once the context is done it still takes
// tasks, which fail at once: merge may be waiting for one.
func (s *scheduler) work(w *sweeper) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for !s.ended {
		if s.waiting.Len() == 0 {
			s.offered.Wait()
			continue
		}
		t := s.waiting.Pop()
		if s.waiting.Len() > 0 {
			s.offered.Signal()
		}
		s.mutex.Unlock()
		result := w.safeTurn(t.block)
		s.mutex.Lock()
		t.finish(result)
		enqueue(&s.waiting, t.next)
		s.done.Signal()
	}
}

func (s *scheduler) endPool(cancel context.CancelFunc) {
	cancel()
	s.mutex.Lock()
	s.ended = true
	s.offered.Broadcast()
	s.mutex.Unlock()
	s.pool.Wait()
}

// safeTurn turns a panic into an error, since no caller can recover one on the pool's goroutines.
func (s *sweeper) safeTurn(b *block) (result *outcome) {
	defer func() {
		if p := recover(); p != nil {
			result = &outcome{err: fmt.Errorf("the fast engine failed: %v\n%s", p, debug.Stack())}
		}
	}()
	result, err := s.turn(*b)
	if err != nil {
		return &outcome{err: err}
	}
	return result
}
