import java.util.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.serialization.StringSerializer;

/** `Produce.java BROKER KEY CODEC...` sends the lines of its input once in each codec, put for the word CODEC. */
public class Produce {
  public static void main(String[] args) throws Exception {
    var lines = new String(System.in.readAllBytes(), "UTF-8").split("\n");
    for (var codec : Arrays.copyOfRange(args, 2, args.length)) {
      Map<String, Object> settings =
          Map.of("bootstrap.servers", args[0], "compression.type", codec, "batch.size", 500_000, "transactional.id", codec);
      try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
        producer.initTransactions();
        // The first transaction is aborted, and no reader may see it.
        for (var commit : List.of(false, true)) {
          producer.beginTransaction();
          for (var line : lines)
            producer.send(new ProducerRecord<>("lifeline.events", args[1], line.replace("CODEC", commit ? codec : "aborted")));
          producer.flush();
          if (commit) producer.commitTransaction();
          else producer.abortTransaction();
        }
      }
    }
  }
}
