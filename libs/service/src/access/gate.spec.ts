import { EventEmitter } from 'node:events';
import { expect, it } from '@jest/globals';
import { Store } from '#store';
import { freshDatabase } from '../../../../test/support/services.js';
import { callerOf } from './caller.js';
import { Gate } from './gate.js';

it('stays shut beyond loopback when the tokens are cleared under it', async () => {
  const store = await Store.open(await freshDatabase());
  await store.tokens.create({ name: 'Root', role: 'admin' });
  const gates = await Promise.all(['127.0.0.1', '0.0.0.0', '::'].map((host) => Gate.at(host, store.tokens)));
  await store.tokens.clear();
  const roleAt = async (gate) => {
    const request = { method: 'POST', path: '/api/scenarios', get: (name) => ({ host: 'localhost' })[name] };
    await gate.admit(request, new EventEmitter());
    gate.close();
    return callerOf(request)?.role;
  };
  expect(await Promise.all(gates.map(roleAt)).finally(() => store.close())).toEqual(['admin', undefined, undefined]);
});
