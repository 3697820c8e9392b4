import { InputError, type InputIssue, MOST_MISTAKES } from '../input/input-error.js';
import { unknownName } from '../input/nearest-name.js';
import { studyMeasures } from './measures.js';
import type { Study } from './study.js';

type Kind = 'item' | 'mode' | 'node' | 'link' | 'stage' | 'demand' | 'measure';

/** Collects the mistakes that only show when one part of a study is read against another. */
export class StudyReferences {
  private readonly issues: InputIssue[] = [];
  private readonly known: Record<Kind, Set<string>>;

  constructor(study: Study) {
    const ids = (rows: { id: string }[] = []) => rows.map((row) => row.id);
    this.known = {
      item: new Set(ids(study.items)),
      mode: new Set([...ids(study.modes), ...study.links.map((link) => link.mode)]),
      node: new Set(ids(study.nodes)),
      link: new Set(ids(study.links)),
      stage: new Set(study.stages),
      demand: new Set(ids(study.demands)),
      measure: new Set(studyMeasures(study)),
    };
  }

  refuseIf(mistaken: boolean, field: string, message: string): void {
    if (mistaken && this.issues.push({ field, message }) >= MOST_MISTAKES) this.settle();
  }

  expect(field: string, kind: Kind, names: string | string[] = []): void {
    for (const name of [names].flat()) {
      if (!this.known[kind].has(name)) this.refuseIf(true, field, unknownName(kind, name, this.known[kind]));
    }
  }

  expectDistinct(names: string[], fieldOf: (index: number) => string): void {
    const firstAt = new Map(names.map((name, index) => [name, index] as const).reverse());
    names.forEach((name, index) => {
      this.refuseIf(firstAt.get(name) !== index, fieldOf(index), `${JSON.stringify(name)} is used twice`);
    });
  }

  settle(): void {
    if (this.issues.length) throw new InputError(this.issues);
  }
}
