import { Injectable, NotFoundException, type OnModuleDestroy, ServiceUnavailableException } from '@nestjs/common';
import type { Explanation, Reason, Shortage } from '#domain';
import { caseOf } from '#operation';
import { type Case, Explainer } from '#planning';
import { OperationReader } from './operation-reader.js';

type Versioned<Answer> = Answer & { version: number };

const MOST_CACHED_ANSWERS = 50;

/** Answers one question about latest plans, one at a time, so that many readers cannot crowd out the planner. */
class AnswerQueue<Answer> {
  private readonly answers = new Map<string, Versioned<Answer>>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly reader: OperationReader,
    private readonly work: (subject: Case) => Promise<Answer>,
  ) {}

  async ask(id: string, recent: boolean): Promise<Versioned<Answer>> {
    const { version, generation } = await this.reader.status(id);
    if (!version) throw new NotFoundException('There is no plan yet.');
    const known = () =>
      [this.answers.get(`${recent} ${generation} ${id}`)].find((answer) => answer && answer.version >= version);
    const ready = known();
    if (ready) return ready;
    const turn = this.queue.then(() => known() ?? this.answer(id, recent));
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  /** For the version that is latest by now, which also serves all who asked for an earlier one. */
  private async answer(id: string, recent: boolean): Promise<Versioned<Answer>> {
    const { operation, status } = await (recent ? this.reader.read(id) : this.reader.whole(id));
    const answer = { version: status.version, ...(await this.work(caseOf(operation))) };
    if (this.answers.size >= MOST_CACHED_ANSWERS) this.answers.clear();
    this.answers.set(`${recent} ${status.generation} ${id}`, answer);
    return answer;
  }
}

const hasEnded = ({ problem }: Case) => problem.conditions.endedAt !== undefined;

/** To the planner every link of an ended operation is closed, which is not the reason to give. */
function sinceTheEnd(shortage: Shortage): Shortage {
  const ended: Reason = { kind: 'limit', rule: 'ended', text: 'The operation has ended, so nothing more is sent.' };
  const earlier = shortage.reasons.filter(({ past }) => past);
  return shortage.unmet ? { ...shortage, reasons: [ended, ...earlier] } : shortage;
}

@Injectable()
export class Explanations implements OnModuleDestroy {
  readonly shortages: AnswerQueue<Pick<Explanation, 'shortages'>>;
  readonly whole: AnswerQueue<Explanation>;
  private readonly explainer = new Explainer();
  private stopping = false;

  constructor(reader: OperationReader) {
    const cutShort = (error: unknown): never => {
      throw this.stopping ? new ServiceUnavailableException('The service is stopping.') : error;
    };
    const shortagesOf = async (subject: Case) => {
      const shortages = await this.explainer.shortages(subject).catch(cutShort);
      return hasEnded(subject) ? shortages.map(sinceTheEnd) : shortages;
    };
    this.shortages = new AnswerQueue(reader, async (subject) => ({
      shortages: await shortagesOf(subject),
    }));
    this.whole = new AnswerQueue(reader, async (subject) =>
      hasEnded(subject)
        ? { shortages: await shortagesOf(subject), bottlenecks: [] }
        : this.explainer.explain(subject).catch(cutShort),
    );
  }

  onModuleDestroy(): Promise<void> {
    this.stopping = true;
    return this.explainer.close();
  }
}
