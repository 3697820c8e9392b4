import { Injectable, NotFoundException, type OnModuleDestroy, ServiceUnavailableException } from '@nestjs/common';
import type { Explanation } from '#domain';
import { caseOf } from '#operation';
import { type Case, Explainer } from '#planning';
import { OperationReader } from './operation-reader.js';

type Versioned<Answer> = Answer & { version: number };

const MOST_CACHED_ANSWERS = 50;

/** Answers one question about latest plans, one at a time, so that many readers cannot crowd out the planner. */
class Desk<Answer> {
  private readonly answers = new Map<string, Versioned<Answer>>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly reader: OperationReader,
    private readonly work: (subject: Case) => Promise<Answer>,
  ) {}

  async ask(id: string, recent: boolean): Promise<Versioned<Answer>> {
    const { version } = await this.reader.status(id);
    if (!version) throw new NotFoundException('There is no plan yet.');
    const known = () => [this.answers.get(`${recent} ${id}`)].find((answer) => answer && answer.version >= version);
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
    this.answers.set(`${recent} ${id}`, answer);
    return answer;
  }
}

@Injectable()
export class Explanations implements OnModuleDestroy {
  readonly shortages: Desk<Pick<Explanation, 'shortages'>>;
  readonly whole: Desk<Explanation>;
  private readonly explainer = new Explainer();
  private stopping = false;

  constructor(reader: OperationReader) {
    const cutShort = (error: unknown): never => {
      throw this.stopping ? new ServiceUnavailableException('The service is stopping.') : error;
    };
    this.shortages = new Desk(reader, async (subject) => ({
      shortages: await this.explainer.shortages(subject).catch(cutShort),
    }));
    this.whole = new Desk(reader, (subject) => this.explainer.explain(subject).catch(cutShort));
  }

  onModuleDestroy(): Promise<void> {
    this.stopping = true;
    return this.explainer.close();
  }
}
