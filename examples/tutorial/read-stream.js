// node read-stream.js ADDRESS OPERATION
/* global fetch */
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { show } from './show.js';

const [address, operation] = process.argv.slice(2);
const response = await fetch(`${address}/api/scenarios/${encodeURIComponent(operation)}/decisions`);
if (!response.ok) throw new Error((await response.json()).detail);
for await (const line of createInterface({ input: Readable.fromWeb(response.body) }))
  if (line.startsWith('data: ')) show(JSON.parse(line.slice('data: '.length)));
