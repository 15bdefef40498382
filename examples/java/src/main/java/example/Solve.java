package example;

import com.github.balflow.v1.Arc;
import com.github.balflow.v1.FixedArc;
import com.github.balflow.v1.Iteration;
import com.github.balflow.v1.Network;
import com.github.balflow.v1.Result;
import com.github.balflow.v1.SolveRequest;
import com.github.balflow.v1.SolveResponse;
import com.github.balflow.v1.SolverServiceGrpc;
import com.google.protobuf.util.JsonFormat;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;

/**
 * Streams the balanced flow of a JSON network from balflowd.
 *
 * <pre>mvn -q compile exec:java -Dexec.args="../networks/pipeline.json [HOST:PORT]"</pre>
 */
public final class Solve {
  private Solve() {}

  /** Takes the network's file and, optionally, the daemon's address. */
  public static void main(String[] args) throws IOException {
    if (args.length == 0) {
      throw new IllegalArgumentException("the arguments are NETWORK.json [HOST:PORT]");
    }
    Network.Builder network = Network.newBuilder();
    JsonFormat.parser().merge(Files.readString(Path.of(args[0])), network);

    String address = args.length > 1 ? args[1] : "127.0.0.1:7468";
    ManagedChannel channel =
        Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
    try {
      Result result = solve(channel, network.build());
      String verdict =
          result.hasMaxRatio() ? "max ratio " + result.getMaxRatio() : result.getExplanation();
      System.out.println(result.getOutcome() + ": " + verdict);
    } finally {
      channel.shutdownNow();
    }
  }

  private static Result solve(ManagedChannel channel, Network network) throws IOException {
    SolveRequest request = SolveRequest.newBuilder().setNetwork(network).build();
    Iterator<SolveResponse> responses = SolverServiceGrpc.newBlockingStub(channel).solve(request);
    Result result = null;
    boolean continued = false;
    while (responses.hasNext()) {
      SolveResponse response = responses.next();
      if (response.hasIteration()) {
        Iteration iteration = response.getIteration();
        // A large iteration comes as several messages, all but the last marked `continued`.
        if (!continued) {
          System.out.printf("iteration %s: ratio %s%n", iteration.getIndex(), iteration.getRatio());
        }
        for (FixedArc fixed : iteration.getFixedArcsList()) {
          Arc arc = network.getArcs(fixed.getArc());
          System.out.printf("  %s -> %s: %s%n", arc.getTail(), arc.getHead(), fixed.getFlow());
        }
        continued = iteration.getContinued();
      } else if (response.hasResult()) {
        result = response.getResult();
      }
    }
    if (result == null) {
      throw new IOException("the stream ended without a result");
    }
    return result;
  }
}
