package server

import (
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// A sender puts a solve's messages on its stream, and heartbeats in the silences.
//
// It needs no goroutine or queue: SendMsg only hands a message to the connection's writer, which runs beside
// the solver, and blocks once 64 KiB are waiting there.
type sender struct {
	stream  grpc.ServerStream
	call    *call
	silence time.Duration // before a heartbeat

	mutex    sync.Mutex
	lastSent time.Duration // since the call began
	timer    *time.Timer   // nil while no heartbeats are due
}

func (s *sender) send(response *balflowv1.SolveResponse) error {
	if proto.Size(response) > maxMessageBytes {
		return errMessageTooLarge
	}
	return s.sendMsg(response)
}

func (s *sender) sendMsg(message any) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.sendLocked(message)
}

func (s *sender) sendLocked(message any) error {
	s.call.sends.Add(1)
	err := s.stream.SendMsg(message)
	s.call.sends.Add(1)
	s.lastSent = time.Since(s.call.began)
	return err
}

func (s *sender) startHeartbeats(solveBegan time.Time) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.timer = time.AfterFunc(s.silence, func() { s.beat(solveBegan) })
}

func (s *sender) beat(solveBegan time.Time) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.timer == nil {
		return
	}
	if silent := time.Since(s.call.began) - s.lastSent; silent < s.silence {
		s.timer.Reset(s.silence - silent)
		return
	}
	heartbeat := &balflowv1.Heartbeat{Elapsed: durationpb.New(time.Since(solveBegan))}
	// A failed send ends the call's context, which is how the solver learns of it.
	if s.sendLocked(&balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_Heartbeat{Heartbeat: heartbeat}}) == nil {
		s.timer.Reset(s.silence)
	}
}

// stopHeartbeats returns once no heartbeat can follow.
func (s *sender) stopHeartbeats() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
	}
}
