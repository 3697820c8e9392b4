import { createRequire } from 'node:module';
import type { Highs, Model } from 'highs';
import type { LinearModel, Sum, Variable } from './linear-model.js';

export type { Highs };

let loading: Promise<Highs> | undefined;

/** Compiles HiGHS once in each thread. */
export function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build.
  return (loading ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)());
}

/** Lends a HiGHS copy of the model, and frees its memory afterwards. */
export function withHighsModel<Result>(highs: Highs, model: LinearModel, use: (loaded: Model) => Result): Result {
  const [numCols, numRows] = [model.lower.length, model.rowLower.length];
  const loaded = highs.createModel();
  try {
    loaded.options.set('output_flag', false);
    loaded.passModel({
      numCols,
      numRows,
      colCost: new Float64Array(numCols),
      colLower: model.lower,
      colUpper: model.upper,
      rowLower: model.rowLower,
      rowUpper: model.rowUpper,
      integrality: Int32Array.from(model.whole),
      matrix: {
        format: 'csr',
        numRows,
        numCols,
        starts: model.rowStarts,
        indices: model.columns,
        values: model.coefficients,
      },
    });
    return use(loaded);
  } finally {
    loaded.dispose();
  }
}

function setObjective(loaded: Model, model: LinearModel, sum: Sum): void {
  const costs = new Float64Array(model.lower.length);
  for (const [variable, coefficient] of sum.terms) costs[variable] = coefficient;
  loaded.changeColsCost({ kind: 'range', from: 0, to: costs.length - 1 }, costs);
  loaded.changeObjectiveOffset(sum.constant);
}

/** A model as an MPS file. Names must be unique and free of spaces; variables without one are numbered. */
export function mpsOf(highs: Highs, model: LinearModel, objective: Sum, names: Map<Variable, string>): Uint8Array {
  return withHighsModel(highs, model, (loaded) => {
    if (model.lower.length) setObjective(loaded, model, objective);
    else loaded.changeObjectiveOffset(objective.constant);
    for (const variable of model.lower.keys()) loaded.passColName(variable, names.get(variable) ?? `x${variable}`);
    return loaded.exportModel('mps');
  });
}
