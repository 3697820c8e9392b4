import type { DriverLeg, DriverReport, Itinerary, ReportResult } from '#domain';
import { ask, isKeyRefusal } from './gateway.js';
import type { Entry, PhoneStorage, Saved } from './storage.js';

type Unstamped<Report> = Report extends unknown ? Omit<Report, 'id' | 'tappedAt' | 'lastContact'> : never;
export type Tap = Unstamped<DriverReport>;

const MOST_AT_ONCE = 100;
const OLDER_KEYS_KEPT = 10;

/** One key's itinerary and the outbox, kept in step with the gateway whenever there is a connection. */
export class Session {
  connection: 'unknown' | 'online' | 'offline' | 'key-refused' = 'unknown';
  private syncing = Promise.resolve();
  private isWaiting = false;

  constructor(
    private readonly key: string,
    readonly storage: PhoneStorage,
    private readonly onChange: () => void,
  ) {}

  get itinerary(): Itinerary | undefined {
    return this.storage.saved.itineraries[this.key]?.itinerary;
  }

  /** Stores a report before anything is sent. */
  async report(tap: Tap, { from, to }: Pick<DriverLeg, 'from' | 'to'>): Promise<void> {
    const known = this.storage.saved.itineraries[this.key];
    if (!known) return;
    const { vehicleId, vehicle, serverTime, now } = known.itinerary;
    const lastContact = { phoneTime: known.phoneTime, serverTime, now };
    const report = { ...tap, id: newId(), tappedAt: Date.now(), lastContact };
    const entry: Entry = { report, key: this.key, vehicleId, vehicle, from, to, state: 'queued' };
    await this.storage.changeOutbox((outbox) => [...outbox, entry]);
    void this.sync();
  }

  async dismiss(id: string): Promise<void> {
    await this.storage.changeOutbox((outbox) => outbox.filter(({ report }) => report.id !== id));
    this.onChange();
  }

  /** One at a time, so that reports arrive in order. */
  sync(): Promise<void> {
    if (this.isWaiting) return this.syncing;
    this.isWaiting = true;
    const turn = async () => {
      this.isWaiting = false;
      await this.send();
      await this.refresh();
      this.onChange();
    };
    return (this.syncing = this.syncing.then(turn, turn));
  }

  private async send(): Promise<void> {
    await this.storage.change((saved) => saved);
    const queued = this.storage.saved.outbox.filter(({ state }) => state === 'queued');
    for (const key of new Set(queued.map((entry) => entry.key))) {
      const reports = queued.flatMap((entry) => (entry.key === key ? [entry.report] : [])).slice(0, MOST_AT_ONCE);
      const answer = await ask<{ results?: ReportResult[] }>('reports', key, { sentAt: Date.now(), reports });
      if (!answer) return;
      const results = 'body' in answer ? answer.body.results : reports.map(({ id }) => ({ id, ...answer.refusal }));
      await this.storage.changeOutbox((outbox) =>
        outbox.map((entry): Entry => {
          const { status, detail = '' } = results?.find(({ id }) => id === entry.report.id) ?? {};
          if (!status || entry.key !== key) return entry;
          return status === 202
            ? { ...entry, state: 'sent' }
            : { ...entry, state: 'refused', refusal: { status, detail } };
        }),
      );
    }
  }

  private async refresh(): Promise<void> {
    const { key, storage } = this;
    const sent = new Set(storage.saved.outbox.flatMap(({ state, report }) => (state === 'sent' ? [report.id] : [])));
    const answer = await ask<Itinerary>('itinerary', key);
    if (answer && 'refusal' in answer && isKeyRefusal(answer.refusal)) {
      this.connection = 'key-refused';
      return storage.change((saved) => ({ ...saved, itineraries: latestOthers(saved, key) }));
    }
    const itinerary = answer && 'body' in answer ? answer.body : undefined;
    this.connection = itinerary?.vehicleId ? 'online' : 'offline';
    if (!itinerary?.vehicleId) return;

    const isOwn = (entry: Entry) => entry.vehicleId === itinerary.vehicleId;
    const isInPlan = (entry: Entry) => sent.has(entry.report.id) && (itinerary.allowsForReports || !isOwn(entry));
    // A new code for the same vehicle sends what an expired one could not.
    const lacksKey = (entry: Entry) => isOwn(entry) && entry.refusal && isKeyRefusal(entry.refusal);
    const resends = storage.saved.outbox.some(lacksKey);
    await storage.change((saved) => ({
      ...saved,
      key,
      itineraries: { ...latestOthers(saved, key), [key]: { itinerary, phoneTime: Date.now() } },
      outbox: saved.outbox
        .filter((entry) => !isInPlan(entry))
        .map((entry) => (lacksKey(entry) ? { ...entry, key, state: 'queued', refusal: undefined } : entry)),
    }));
    if (resends) await this.send();
  }
}

/** Each sheet has a key of its own, so over months they would pile up. */
function latestOthers({ itineraries }: Saved, key: string): Saved['itineraries'] {
  return Object.fromEntries(
    Object.entries(itineraries)
      .filter(([other]) => other !== key)
      .slice(-OLDER_KEYS_KEPT),
  );
}

/** `crypto.randomUUID` is missing on plain HTTP. */
const newId = () => Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join('-');
