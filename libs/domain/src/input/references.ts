import { type Scenario, unitsOf } from '../scenario.js';
import { type Finding, InputError, type InputIssue, MOST_MISTAKES } from './input-error.js';
import { unknownName } from './nearest-name.js';

type Kind = 'item' | 'unit' | 'container' | 'vehicle type' | 'node' | 'link' | 'fleet' | 'mode';

/** The ids that a scenario defines, by kind. */
export type KnownIds = Record<Kind, ReadonlySet<string>>;

export function knownIds(scenario: Scenario): KnownIds {
  const ids = (rows: { id: string }[] = []) => new Set(rows.map((row) => row.id));
  return {
    item: ids(scenario.items),
    unit: ids(unitsOf(scenario)),
    container: ids(scenario.containers),
    'vehicle type': ids(scenario.vehicleTypes),
    mode: ids(scenario.modes),
    node: ids(scenario.nodes),
    link: ids(scenario.links),
    fleet: ids(scenario.fleets),
  };
}

/** Collects the mistakes that only show when one part of the input is read against another. */
export class References {
  private readonly issues: InputIssue[] = [];

  constructor(private readonly known: KnownIds) {}

  refuse(field: string, message: string): void {
    if (this.issues.push({ field, message }) >= MOST_MISTAKES) this.settle();
  }

  refuseFatal(findings: readonly Finding[]): void {
    for (const { field, message, fatal } of findings) if (fatal) this.refuse(field, message);
  }

  expect(field: string, kind: Kind, name: string | undefined): void {
    if (name === undefined || this.known[kind].has(name)) return;
    const hint = kind === 'unit' && this.known.item.has(name) ? ' (that item only travels inside a load unit)' : '';
    this.refuse(field, unknownName(kind, name, this.known[kind]) + hint);
  }

  expectOrder(field: string, from: string | undefined, until: string | undefined): void {
    if (from && until && Date.parse(until) < Date.parse(from)) this.refuse(field, `${until} is before ${from}`);
  }

  expectDistinct(names: string[], fieldOf: (index: number) => string): void {
    const seen = new Set<string>();
    names.forEach((name, index) => {
      if (seen.has(name)) this.refuse(fieldOf(index), `${JSON.stringify(name)} is used twice`);
      seen.add(name);
    });
  }

  settle(): void {
    if (this.issues.length) throw new InputError(this.issues);
  }
}
