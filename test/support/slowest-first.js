import Sequencer from '@jest/test-sequencer';

const SLOW =
  /\/test\/(chaos\/short|cases|families|properties|simulator|takeover|dashboard|dashboard-orders)\.spec\.ts$/;

/** In a fresh clone Jest goes by a file's size, and would end with one core on a short file that takes minutes. */
export default class SlowestFirst extends (Sequencer.default ?? Sequencer) {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => Number(SLOW.test(b.path)) - Number(SLOW.test(a.path)));
  }
}
