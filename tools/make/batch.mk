# deploy/: a real HAProxy in front of two daemons, and what can be checked with no Docker engine or cluster.
HAPROXY_ROOT := $(CURDIR)/.cache/haproxy
DEPLOY_TOOLS := $(CURDIR)/.cache/deploy-tools

.PHONY: check-haproxy check-deploy

check: check-haproxy check-deploy

check-haproxy: $(HAPROXY_ROOT)/haproxy ## a stream and a batch through Debian's HAProxy
	HAPROXY=$< go test -count=1 -run '^TestThroughHAProxy$$' ./cmd/balflowctl

check-deploy: $(DEPLOY_TOOLS)/ready ## the Dockerfile and the Kubernetes manifests
	$(DEPLOY_TOOLS)/bin/hadolint deploy/Dockerfile
	$(DEPLOY_TOOLS)/bin/kubernetes-validate --strict --quiet --kubernetes-version 1.33 deploy/kubernetes/*.yaml

# The packages are unpacked here and not installed, since installing would start a system service.
$(HAPROXY_ROOT)/haproxy:
	rm -rf $(@D) && mkdir -p $(@D)
	cd $(@D) && fetch() { apt-get download -qq haproxy $$(apt-get install --simulate --no-install-recommends haproxy | \
		awk '$$1 == "Inst" && $$2 != "haproxy" { print $$2 }'); } && { fetch || { apt-get update -qq && fetch; }; }
	cd $(@D) && for package in *.deb; do dpkg-deb --extract $$package . || exit; done
	printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$$@"\n' "$$(printf '%s:' $(@D)/usr/lib/*-linux-*)$(@D)/usr/lib" $(@D)/usr/sbin/haproxy > $@
	chmod +x $@

$(DEPLOY_TOOLS)/ready: tools/batch/requirements.txt
	python3 -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --no-compile --disable-pip-version-check -r $<
	touch $@
