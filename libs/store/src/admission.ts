import { EventValidator, InputError, introducedBy, type LifelineEvent, MOST_MISTAKES, type Scenario } from '#domain';

export interface Submission {
  /** The event as it was sent, and as it was read. */
  sent: object;
  event: LifelineEvent;
}

export interface Receipt {
  accepted: number;
  repeated: number;
  /** By the submission's position. */
  refused: Map<number, InputError>;
}

export interface Batch {
  submissions: (Submission & { key: string })[];
  allOrNone: boolean;
}

/** The event that first brought each node, link, fleet, demand and dispatch into being. */
export class Introductions {
  constructor(private readonly first = new Map<string, LifelineEvent>()) {}

  /** Returns the kind of thing, if the event is the first to bring it in. */
  add(event: LifelineEvent): string | null {
    const thing = introducedBy(event);
    if (!thing || this.first.has(thing.join(' '))) return null;
    this.first.set(thing.join(' '), event);
    return thing[0];
  }

  copy(): Introductions {
    return new Introductions(new Map(this.first));
  }

  validatorFor(scenario: Scenario): EventValidator {
    return new EventValidator(scenario, [...this.first.values()]);
  }
}

/** Decides on one batch after another, each as if those before it had been stored. */
export class Admission {
  readonly accepted: (Batch['submissions'][number] & { introduces: string | null })[] = [];
  private validator: EventValidator;

  constructor(
    private readonly scenario: Scenario,
    private readonly introductions: Introductions,
    private readonly storedKeys: Set<string>,
    private readonly refusalByStage: (event: LifelineEvent) => InputError | undefined = () => undefined,
  ) {
    this.validator = introductions.validatorFor(scenario);
  }

  decide({ submissions, allOrNone }: Batch): Receipt {
    const { validator, storedKeys, introductions } = this;
    // A batch that stands or falls as one may name a thing before it introduces it.
    if (allOrNone) for (const { key, event } of submissions) if (!storedKeys.has(key)) validator.admit(event);
    const refused = new Map<number, InputError>();
    const fresh = new Map<string, Batch['submissions'][number]>();
    submissions.forEach((submission, index) => {
      const { key, event } = submission;
      if (storedKeys.has(key) || fresh.has(key) || (allOrNone && refused.size >= MOST_MISTAKES)) return;
      const error = this.refusalByStage(event) ?? objection(validator, event);
      if (error) return void refused.set(index, error);
      fresh.set(key, submission);
      validator.admit(event);
    });
    const fails = allOrNone && refused.size > 0;
    for (const [key, submission] of fails ? [] : fresh) {
      storedKeys.add(key);
      this.accepted.push({ ...submission, introduces: introductions.add(submission.event) });
    }
    // The validator must forget what was admitted in advance and then not stored.
    if (allOrNone && (fails || fresh.size < submissions.length))
      this.validator = introductions.validatorFor(this.scenario);
    if (fails) return { accepted: 0, repeated: 0, refused };
    return { accepted: fresh.size, repeated: submissions.length - fresh.size - refused.size, refused };
  }
}

function objection(validator: EventValidator, event: LifelineEvent): InputError | undefined {
  try {
    validator.check(event);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
