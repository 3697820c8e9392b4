import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** A request with exactly these headers, which `fetch` does not allow. It gives the answer before its body is read. */
export async function open(url, { method = 'GET', headers = {}, body = undefined } = {}) {
  const sent = request(url, { method, headers, agent: false });
  const [response] = await once(sent.end(body), 'response');
  // A server that refuses a body may hang up on the rest of it.
  sent.on('error', () => undefined);
  return response;
}

export async function ask(url, options?) {
  const response = await open(url, options);
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

export const closing = (stream) =>
  new Promise((resolve) =>
    stream.closed ? resolve(undefined) : stream.on('error', () => undefined).on('close', resolve),
  );

export const bearer = (token) => ({ authorization: `Bearer ${token}` });
