// Loaded into each service under test, so that the benchmark can ask what it uses.

export interface Usage {
  /** In MB: the main thread's heap and buffers after a collection, and the whole process with its solver threads. */
  heap: number;
  resident: number;
  cpuSeconds: number;
}

process.on('message', () => {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  const { user, system } = process.cpuUsage();
  const usage: Usage = {
    heap: (heapUsed + arrayBuffers) / 1e6,
    resident: rss / 1e6,
    cpuSeconds: (user + system) / 1e6,
  };
  process.send?.(usage);
});
process.channel?.unref();
