// Streams the balanced flow of a JSON network from balflowd.
//
//   npm ci && npm run build
//   node build/solve.js ../networks/pipeline.json [HOST:PORT]
import { readFile } from "node:fs/promises";

import { credentials } from "@grpc/grpc-js";

import { Network } from "./gen/balflow/v1/network.js";
import {
  outcomeToJSON,
  type Result,
  SolveRequest,
  type SolveResponse,
  SolverServiceClient,
} from "./gen/balflow/v1/solver.js";

async function solve(client: SolverServiceClient, network: Network): Promise<Result> {
  const responses: AsyncIterable<SolveResponse> = client.solve(SolveRequest.create({ network }));
  let outcome: Result | undefined;
  let continued = false;
  for await (const { iteration, result } of responses) {
    if (iteration) {
      // A large iteration comes as several messages, all but the last marked `continued`.
      const lines = continued ? [] : [`iteration ${iteration.index}: ratio ${iteration.ratio}`];
      for (const { arc, flow } of iteration.fixedArcs) {
        lines.push(`  ${network.arcs[arc].tail} -> ${network.arcs[arc].head}: ${flow}`);
      }
      process.stdout.write(lines.map((line) => `${line}\n`).join(""));
      continued = iteration.continued;
    }
    outcome ??= result;
  }
  if (!outcome) {
    throw new Error("the stream ended without a result");
  }
  return outcome;
}

const [file, address = "127.0.0.1:7468"] = process.argv.slice(2);
if (!file) {
  console.error("usage: node build/solve.js NETWORK.json [HOST:PORT]");
  process.exit(2);
}
const client = new SolverServiceClient(address, credentials.createInsecure());
try {
  const result = await solve(client, Network.fromJSON(JSON.parse(await readFile(file, "utf8"))));
  const verdict = result.maxRatio === undefined ? result.explanation : `max ratio ${result.maxRatio}`;
  console.log(`${outcomeToJSON(result.outcome)}: ${verdict}`);
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
} finally {
  client.close();
}
