import { readFileSync } from 'node:fs';
import { Injectable } from '@nestjs/common';
import { EventValidator, formatTime, InputError, readEvent, readScenario, type Scenario } from '#domain';
import type { Caller } from '#service';
import { Store, type Submission } from '#store';
import { submissionOf } from '../access/authorship.js';
import { packageFile } from './package-file.js';

interface Inject {
  time: string;
}

const read = (name: string) => readFileSync(packageFile('examples', 'earthquake', name), 'utf8');

// By then vehicles are under way and the first roads have closed, so there is something to see at once.
const OPENING_INJECTS = 3;

/** Moves event-driven clocks, and feeds each run of the earthquake exercise its news as that falls due. */
@Injectable()
export class Exercises {
  private readonly scenario = readScenario(JSON.parse(read('scenario.json')));
  private readonly script = read('events.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Inject);

  constructor(private readonly store: Store) {}

  /** Starts a new run of the earthquake exercise, and returns its id. */
  async start(): Promise<string> {
    for (let run = 1; ; run++) {
      const scenario = { ...this.scenario, id: run > 1 ? `${this.scenario.id}-${run}` : this.scenario.id };
      if (!(await this.store.operations.create(scenario, 'events'))) continue;
      await this.report(scenario, this.script.slice(0, OPENING_INJECTS));
      return scenario.id;
    }
  }

  /** Asking twice for one time does no harm, since an event's id counts once. */
  async moveClock(scenario: Scenario, to: number, author?: string, caller?: Caller): Promise<{ accepted: number }> {
    const time = formatTime(to);
    const takesNews = (await this.store.operations.find(scenario.id))?.stage === 'running';
    const injects =
      takesNews && this.isRun(scenario) ? this.script.filter((inject) => Date.parse(inject.time) <= to) : [];
    const tick = { specversion: '1.0', id: `clock-${time}`, source: 'exercise', type: 'lifeline.clock.advanced', time };
    return this.report(
      scenario,
      injects,
      submissionOf({ ...tick, subject: scenario.id, ...(author && { author }) }, caller),
    );
  }

  /** Also a stored run of an earlier version of the exercise, if it has all that the news names. */
  private isRun(scenario: Scenario): boolean {
    if (scenario.name !== this.scenario.name || scenario.time.start !== this.scenario.time.start) return false;
    const validator = new EventValidator(scenario);
    try {
      for (const inject of this.script) validator.check(readEvent({ ...inject, subject: scenario.id }));
      return true;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  private async report(scenario: Scenario, injects: Inject[], ...more: Submission[]): Promise<{ accepted: number }> {
    const submissions = [...injects.map((inject) => submissionOf({ ...inject, subject: scenario.id })), ...more];
    const { accepted, refused } = await this.store.log.append(scenario, submissions, { allOrNone: true });
    for (const error of refused.values()) throw error;
    return { accepted };
  }
}
