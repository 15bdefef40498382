# Both commands in one image. Build it from the top of a clone:
#   docker build -f deploy/Dockerfile -t balflow:local .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH
ARG VERSION=devel
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath \
    -ldflags "-s -w -X github.com/balflow/balflow/internal/version.Version=$VERSION" -o /out/ ./cmd/...

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/ /usr/local/bin/
ENV PATH=/usr/local/bin
USER 65532:65532
EXPOSE 7468
# The daemon refuses this address until it has TLS and a way to authenticate, or --insecure.
ENV BALFLOW_LISTEN=:7468
ENTRYPOINT ["balflowd"]
