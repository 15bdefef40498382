#!/bin/sh
# Streams the balanced flow of a JSON network from balflowd. grpcurl learns the API by reflection.
#
#   ./solve.sh ../networks/pipeline.json [HOST:PORT]
set -eu
network=$(cat "${1:?usage: solve.sh NETWORK.json [HOST:PORT]}")

printf '{"network": %s}' "$network" | grpcurl -plaintext -d @ "${2:-127.0.0.1:7468}" balflow.v1.SolverService/Solve
