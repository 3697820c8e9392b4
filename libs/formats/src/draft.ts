import { InputError, type InputIssue } from '#domain';

/** What a file says, before it is checked, with the way back from each of its fields to the place in the file. */
export class Draft {
  value: unknown;
  /** The fields that could not be read at all, and why. */
  readonly unreadable: InputIssue[] = [];
  /** Mistakes that belong to no field, already placed. */
  readonly mistakes: InputIssue[] = [];
  /** The places of fields. What lies below a cell needs no further name; what lies below a row or a line does. */
  readonly places = new Map<string, { place: string; isCell?: boolean }>();
  /** Fields whose absence has been reported already, like `links[].hours`. */
  readonly excused = new Set<string>();

  /** What was read in a way that the user may not have meant. */
  readonly notes: string[] = [];

  constructor(value?: unknown) {
    this.value = value;
  }

  /** Notes a field that cannot be read, and goes on, so that all mistakes are found in one run. */
  attempt<Value>(field: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.unreadable.push({ field, message: error.message });
      return undefined;
    }
  }

  /** Throws every mistake, those of reading and the ones given, each with its place. */
  settle(found: InputIssue[]): void {
    const unreadable = new Set(this.unreadable.map(({ field }) => field));
    const isNews = ({ field }: InputIssue) =>
      !ancestry(field).some((each) => unreadable.has(each) || this.excused.has(each.replace(/\[\d+\]/, '[]')));
    const issues = [
      ...this.mistakes,
      ...[...this.unreadable, ...found.filter(isNews)].map((issue) => this.placed(issue)),
    ];
    if (issues.length)
      throw new InputError([...new Map(issues.map((issue) => [JSON.stringify(issue), issue])).values()]);
  }

  placed({ field, message }: InputIssue): InputIssue {
    const known = ancestry(field).find((each) => this.places.has(each));
    const found = known === undefined ? undefined : this.places.get(known);
    if (known === undefined || !found) return { field, message };
    const rest = field.slice(known.length).replace(/^\./, '');
    const detail = found.isCell && !rest.includes('.') && rest.startsWith('[') ? '' : rest;
    return { field: [found.place, detail].filter(Boolean).join(': '), message };
  }
}

/** `a[1].b`, `a[1]`, `a` and the whole. */
function ancestry(field: string): string[] {
  const ends = [...field.slice(0, 500).matchAll(/[.[]/g)].map(({ index }) => index).reverse();
  return [field, ...ends.map((end) => field.slice(0, end)), ''];
}
