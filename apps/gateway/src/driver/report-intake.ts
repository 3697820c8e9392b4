import { ForbiddenException, Injectable } from '@nestjs/common';
import { type DriverReport, InputError, type OperationStatus, type ReportResult } from '#domain';
import { type Driver, type OperationHead, Store, type Submission } from '#store';
import { submissionOf } from '../access/authorship.js';
import { OperationReader } from '../operation-reader.js';
import { eventsOf } from './report-events.js';
import { realTimeOf } from './report-time.js';
import { authorOf, sourceOf } from './vehicle.js';

/** Stores what a phone sends: each report once, at the time of its tap, and whatever becomes of the others. */
@Injectable()
export class ReportIntake {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
  ) {}

  async take(head: OperationHead, driver: Driver, reports: DriverReport[], sentAt: number): Promise<ReportResult[]> {
    const receivedAt = Date.now();
    const { operation, status } = await this.reader.read(head.id);
    const named = reports.flatMap((report) => (report.kind === 'unblocked' ? [report.id, report.report] : [report.id]));
    const earlier = await this.store.driverReports.stored(head.id, sourceOf(driver), named);
    const refusals = new Map<string, Error>();
    const submissions: (Submission & { report: string })[] = [];
    let time = -Infinity;
    for (const report of reports) {
      // A resend is not judged again: the plan may have changed since it was stored.
      if (earlier.has(report.id)) continue;
      const tapped = Math.max(realTimeOf(report, sentAt, receivedAt), head.createdAt.getTime());
      const onClock = head.clock === 'wall' ? tapped : await this.exerciseTime(status, report, receivedAt - tapped);
      time = Math.max(time, onClock);
      try {
        if (report.kind === 'acknowledged') await this.acknowledge(driver, report.recall, time);
        else
          for (const submission of eventsOf(report, { operation, driver, time, earlier }).map((sent) =>
            submissionOf(sent),
          )) {
            submissions.push({ ...submission, report: report.id });
            earlier.set(submission.event.id, submission.event);
          }
      } catch (error) {
        if (!(error instanceof InputError || error instanceof ForbiddenException)) throw error;
        refusals.set(report.id, error);
      }
    }
    // In one transaction, so that the planner never sees a blocked road without the undoing that waited behind it.
    const { refused } = await this.store.log.append(operation.scenario, submissions, { allOrNone: false });
    for (const [index, error] of refused) refusals.set(submissions[index].report, error);
    return this.resultsOf(driver, reports, refusals);
  }

  /** Where an event-driven clock stood so long ago. A report never moves it. */
  private async exerciseTime({ id, now, sequence }: OperationStatus, { lastContact }: DriverReport, ageMs: number) {
    const decision = await this.store.driverReports.decisionBefore(id, ageMs);
    if (!decision || decision.sequence >= sequence) return Date.parse(now);
    return Math.min(
      Date.parse(now),
      Math.max(Date.parse(decision.time), Date.parse(lastContact?.now ?? decision.time)),
    );
  }

  private async acknowledge(driver: Driver, recall: string, now: number): Promise<void> {
    const telling = { by: authorOf(driver), now };
    if (!(await this.store.calls.acknowledgeRecall(driver.operation, driver, recall, telling)))
      throw new ForbiddenException(`${driver.vehicle} has had no such recall.`);
  }

  private async resultsOf(driver: Driver, reports: DriverReport[], refusals: Map<string, Error>) {
    const last = reports.findLast(({ id }) => refusals.has(id));
    if (last)
      await this.store.driverKeys.noteRefusal(driver.keyId, `“${last.kind}”: ${refusals.get(last.id)?.message}`);
    return reports.map(({ id }): ReportResult => {
      const error = refusals.get(id);
      return error
        ? { id, status: error instanceof ForbiddenException ? 403 : 422, detail: error.message }
        : { id, status: 202 };
    });
  }
}
