import { EventEmitter } from 'node:events';
import { expect, it } from '@jest/globals';
import { Throttle } from './throttle.js';

it('lets a caller have 5,000 requests open, and another when one is answered', async () => {
  const throttle = new Throttle(4000);
  const enter = async (remoteAddress) => {
    const response = new EventEmitter();
    await throttle.count({ socket: { remoteAddress } }, response);
    return response;
  };
  const [first] = await Promise.all(Array.from({ length: 5000 }, () => enter('127.0.0.1')));
  await expect(enter('127.0.0.1')).rejects.toMatchObject({ status: 429 });
  await enter('127.0.0.2');
  first.emit('close');
  await enter('127.0.0.1');
});
