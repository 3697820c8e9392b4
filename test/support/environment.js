import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

const BUILT_INS =
  'Math, Number, String, Boolean, Object, Array, Map, Set, JSON, Date, Symbol, Reflect, Atomics, Float64Array, Int32Array';

/** In Jest's sandbox each use of a global leaves the engine, which slows the solver down. Constants do not. */
export default class FastEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.getVmContext());
  }
}
