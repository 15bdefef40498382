BIN := $(CURDIR)/.cache/bin
export PATH := $(BIN):$(PATH)

.PHONY: build test race lint generate proto check

build: ## both commands, into bin/
	go build -o bin/ ./cmd/...

test: ## the tests that need only Go
	go test ./...

race:
	go test -race -short ./...

lint: $(BIN)/golangci-lint
	go vet ./...
	golangci-lint run

generate: $(BIN)/buf ## gen/, from proto/
	buf generate

proto: $(BIN)/buf
	buf lint
	rm -rf .cache/generated && buf generate --output .cache/generated
	diff -r gen .cache/generated/gen

check: test race lint proto ## everything that CI runs

$(BIN)/buf: tools/go.mod
	go build -C tools -o $(BIN)/ tool && touch $@

$(BIN)/golangci-lint: tools/lint/go.mod
	go build -C tools/lint -o $(BIN)/ tool && touch $@

# Each part of the project adds its own targets, and hangs its checks on `check`.
include $(wildcard tools/make/*.mk)
