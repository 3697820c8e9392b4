import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A way to a server that a test can cut and mend, while other tests go on using the server. */
export async function cableTo(address) {
  const url = new URL(address);
  let bytes = 0;
  const [port, sockets] = [Number(url.port), new Set<Socket>()];
  let [isCut, isFrozen] = [false, false];
  const server = createServer((near) => {
    if (isCut) return void near.destroy();
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => undefined).on('close', () => sockets.delete(from) && to.destroy());
      if (!isFrozen)
        from
          .setNoDelay()
          .on('data', (chunk) => (bytes += chunk.length))
          .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  url.port = String((server.address() as AddressInfo).port);
  return {
    url: url.href,
    /** All that has passed, either way. */
    bytes: () => bytes,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    /** Every connection goes silent, as when the server freezes. */
    freeze() {
      isFrozen = true;
      for (const socket of sockets) socket.unpipe().pause();
    },
    mend: () => (isCut = isFrozen = false),
  };
}
