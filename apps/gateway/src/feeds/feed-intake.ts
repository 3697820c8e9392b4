import { Injectable } from '@nestjs/common';
import { describeStage, InputError } from '#domain';
import { type FeedContext, feedReaders, type Hints, type Mapping, type Page } from '#formats';
import { scenarioAt } from '#operation';
import type { Caller } from '#service';
import { type OperationHead, Store } from '#store';
import { submissionOf } from '../access/authorship.js';
import { noSuchOperation } from '../operation.pipe.js';
import { historyOf } from './history.js';

export interface FeedReceipt {
  format: string;
  accepted: number;
  repeated: number;
  /** How many of its entries are in doubt. */
  doubts: number;
  /** What was skipped or assumed, and why. */
  notes: string[];
}

export interface Delivery {
  mapping: Mapping;
  hints: Hints;
  pages: (context: FeedContext) => Promise<Page[]>;
  /** Undefined for what the gateway has fetched itself. */
  caller?: Caller;
}

const MOST_NOTES = 200;

/** Stores what a feed adds to an operation's events, all of it or none. */
@Injectable()
export class FeedIntake {
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly store: Store) {}

  async take({ id, clock, stage }: OperationHead, { mapping, hints, pages, caller }: Delivery): Promise<FeedReceipt> {
    if (stage !== 'running') throw InputError.at('', `${describeStage(id, stage)}, so it reads no feeds`);
    const start = (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
    const notes: string[] = [];
    const contextNow = async (earlier?: FeedContext): Promise<FeedContext> => {
      const history = await historyOf(this.store, id, earlier?.history);
      const now = clock === 'wall' ? Date.now() : undefined;
      return {
        scenario: {
          ...scenarioAt(start, history, new Date(now ?? start.time.start).toISOString()),
          roads: start.roads,
        },
        history,
        now,
        mapping,
        hints,
        polled: !caller,
        note: (text) => notes.push(text),
      };
    };
    const first = await contextNow();
    const read = await pages(first);
    // A reading is compared with the log, so it waits for the one before it to be stored.
    const stored = this.turn.then(async () => {
      const { eventsOf, doubtsAfter } = await feedReaders();
      const context = await contextNow(first);
      const report = eventsOf(read, context);
      const { format, events, repeated } = report;
      const submissions = events.map((sent) => submissionOf(sent, caller));
      const receipt = await this.store.log.append(start, submissions, { allOrNone: true });
      const issues = [...receipt.refused].flatMap(([index, error]) => error.within(events[index].id).issues);
      if (issues.length) throw new InputError(issues);
      await this.store.doubts.change(id, (earlier) => doubtsAfter(earlier, report, context.now ?? -Infinity));
      const more = notes.length > MOST_NOTES ? [`and ${notes.length - MOST_NOTES} more`] : [];
      return {
        format,
        accepted: receipt.accepted,
        repeated: repeated + receipt.repeated,
        doubts: report.doubts.length,
        notes: [...notes.slice(0, MOST_NOTES), ...more],
      };
    });
    this.turn = stored.catch(() => undefined);
    return stored;
  }
}
