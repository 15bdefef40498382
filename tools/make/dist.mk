# The files of a release. Packing needs Debian's own tools (GNU tar, dpkg-deb) and zip.

PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
# The commit's tag, or else its time and hash as in a Go pseudo-version.
VERSION = $(shell git describe --tags --exact-match --match 'v[0-9]*' 2>/dev/null || \
	TZ=UTC git log -1 --abbrev=12 --date=format-local:%Y%m%d%H%M%S --format=v0.0.0-%cd-%h)
WHEEL = $(PYTHON) -m pip wheel --quiet --disable-pip-version-check --no-deps ./client/python --wheel-dir

PLATFORM_TARGETS = $(addprefix dist-,$(subst /,-,$(PLATFORMS)))

.PHONY: dist dist-clean dist-wheel $(PLATFORM_TARGETS) check-install

dist: $(PLATFORM_TARGETS) dist-wheel ## archives, Debian packages, the Python wheel and their checksums, into dist/
	cd dist && sha256sum balflow* >SHA256SUMS

dist-clean:
	rm -rf dist .cache/dist

dist-wheel: dist-clean
	$(WHEEL) dist

$(PLATFORM_TARGETS): dist-%: build dist-clean
	set -- $(subst -, ,$*) && CGO_ENABLED=0 GOOS=$$1 GOARCH=$$2 go build -trimpath -o .cache/dist/$*/ \
		-ldflags '-s -w -X github.com/balflow/balflow/internal/version.Version=$(VERSION)' ./cmd/...
	tools/dist/pack.sh .cache/dist/$* '$(VERSION)' $(subst -, ,$*) dist

check: check-install

# It packs the ordinary build, because a release build compiles everything again.
check-install: build $(NEWEST)/ready ## each way of installing, outside the checkout
	rm -rf .cache/packed
	COMPRESSION_LEVEL=1 tools/dist/pack.sh bin v0.0.0-check linux $$(go env GOARCH) .cache/packed
	$(WHEEL) .cache/packed
	$(NEWEST)/bin/ruff check tools/dist
	$(NEWEST)/bin/ruff format --check tools/dist
	$(NEWEST)/bin/shellcheck tools/dist/pack.sh tools/dist/debian/p* examples/grpcurl/solve.sh
	PYTHON=$(PYTHON) DIST=.cache/packed $(NEWEST)/bin/pytest -q --timeout 600 tools/dist
