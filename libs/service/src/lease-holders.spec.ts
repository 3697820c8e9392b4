import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { ownerOf } from './lease-holders.js';

it('all copies agree on an owner, and only the keys of one that leaves move', () => {
  const groups = fc.uniqueArray(fc.uuid(), { minLength: 2, maxLength: 6 });
  fc.assert(
    fc.property(groups, fc.string(), (members, key) => {
      const owner = ownerOf(key, members);
      expect(ownerOf(key, members.toReversed())).toBe(owner);
      expect(ownerOf(key, members.slice(1)) === owner).toBe(owner !== members[0]);
    }),
    { seed: 1 },
  );
});
