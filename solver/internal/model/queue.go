package model

import "iter"

// A Queue is a heap with the highest level first and, among equals, the oldest. The zero Queue is empty.
type Queue[T any] struct {
	items  []queued[T]
	pushed int
}

type queued[T any] struct {
	level float64
	age   int
	value T
}

func (a *queued[T]) before(b *queued[T]) bool {
	return a.level > b.level || a.level == b.level && a.age < b.age
}

// Len returns the number of values.
func (q *Queue[T]) Len() int { return len(q.items) }

// Top returns the first value.
func (q *Queue[T]) Top() T { return q.items[0].value }

// All yields the values in no particular order.
func (q *Queue[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, item := range q.items {
			if !yield(item.value) {
				return
			}
		}
	}
}

// Push adds a value.
func (q *Queue[T]) Push(value T, level float64) {
	q.pushed++
	item, i := queued[T]{level, q.pushed, value}, len(q.items)
	for q.items = append(q.items, item); i > 0 && item.before(&q.items[(i-1)/2]); i = (i - 1) / 2 {
		q.items[i] = q.items[(i-1)/2]
	}
	q.items[i] = item
}

// Pop removes and returns the first value.
func (q *Queue[T]) Pop() T {
	top, last := q.Top(), len(q.items)-1
	q.items[0], q.items[last] = q.items[last], queued[T]{}
	if q.items = q.items[:last]; last > 0 {
		q.LowerTop(q.items[0].level)
	}
	return top
}

// LowerTop gives the first value a new level.
func (q *Queue[T]) LowerTop(level float64) {
	items, i := q.items, 0
	item := items[0]
	item.level = level
	for child := 1; child < len(items); i, child = child, 2*child+1 {
		if child+1 < len(items) && items[child+1].before(&items[child]) {
			child++
		}
		if !items[child].before(&item) {
			break
		}
		items[i] = items[child]
	}
	items[i] = item
}
