import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { KAFKA_JAVA } from '../../scripts/kafka/broker.js';

export const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];

function run(program, args, input) {
  const running = promisify(execFile)(program, args, { maxBuffer: 2 ** 26 });
  running.child.stdin?.end(input);
  return running;
}

/** Other people's Kafka clients. Each sends the lines once in every codec, whose name it puts for the word CODEC. */
export const PRODUCERS = {
  javac: (broker, key, lines) =>
    run('java', [...KAFKA_JAVA, 'test/support/Produce.java', broker, key, ...CODECS], lines),
  async kcat(broker, key, lines) {
    for (const codec of CODECS) {
      const args = ['-P', '-b', broker, '-t', 'lifeline.events', '-k', key, '-z', codec, '-X', 'linger.ms=100'];
      await run('kcat', args, lines.replaceAll('CODEC', codec));
    }
  },
};

/** CI may leave nothing out. */
export const isInstalled = (program) => Boolean(process.env.CI) || !spawnSync(program, ['-h']).error;
