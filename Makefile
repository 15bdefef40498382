BIN := $(CURDIR)/.cache/bin
export PATH := $(BIN):$(PATH)

.PHONY: build test race lint generate proto release-api check help

build: ## both commands, into bin/
	go build -o bin/ ./cmd/...

test: ## the tests that need only Go
	go test ./...

race: ## the quicker tests, under the race detector
	go test -race -short -vet=off ./...

lint: $(BIN)/golangci-lint ## go vet and golangci-lint
	go vet ./...
	golangci-lint run

generate: $(BIN)/buf ## gen/, from proto/
	buf generate

proto: $(BIN)/buf ## buf lint, buf breaking, and that gen/ is current
	buf lint
	buf breaking --against proto/released.binpb
	rm -rf .cache/generated && buf generate --output .cache/generated
	diff -r gen .cache/generated/gen

release-api: proto ## adds what is new in proto/ to what later releases must keep
	buf build --exclude-source-info --output proto/released.binpb

check: test race lint proto ## everything that CI runs

help:
	@sed -nE 's/^([a-z-]+):.*## (.*)/\1\t\2/p' $(MAKEFILE_LIST) | expand -t 18

$(BIN)/buf: tools/go.mod tools/buf/package-lock.json
	go build -C tools -o $(BIN)/ tool
	npm ci --prefix tools/buf --ignore-scripts --no-audit --no-fund
	ln -sf $(CURDIR)/tools/buf/node_modules/.bin/buf $@ && touch $@

$(BIN)/golangci-lint: tools/lint/go.mod
	go build -C tools/lint -ldflags='-s -w' -o $(BIN)/ tool && touch $@

# Each part of the project adds its own targets, and hangs its checks on `check`.
include $(wildcard tools/make/*.mk)
