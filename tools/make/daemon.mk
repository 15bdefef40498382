.PHONY: soak

SOAK_CALLS ?= 20000

soak: ## 64 clients against a real balflowd; not part of check
	go test ./cmd/balflowd -run '^TestSoak$$' -count 1 -timeout 20m -v -soak $(SOAK_CALLS)
