import { createStore, update, type UseStore } from 'idb-keyval';
import type { DriverReport, Itinerary } from '#domain';

/** A report in the outbox. One that is `sent` stays until the itinerary allows for it. */
export interface Entry {
  report: DriverReport;
  /** The key to send it with. */
  key: string;
  vehicleId: string;
  vehicle: string;
  from: string;
  to: string;
  state: 'queued' | 'sent' | 'refused';
  refusal?: { status: number; detail: string };
}

/** All that the phone keeps. */
export interface Saved {
  /** The last key that worked, for a page that is opened without one. */
  key?: string;
  language?: string;
  /** The last itinerary of each key, and the phone's clock when it came. */
  itineraries: Partial<Record<string, { itinerary: Itinerary; phoneTime: number }>>;
  outbox: Entry[];
}

/** Each scan opens a new tab, so every change is made to what is stored, in one transaction. */
export class PhoneStorage {
  saved: Saved = { itineraries: {}, outbox: [] };
  /** False once the browser has refused to store. Reports then last only as long as the page is open. */
  isDurable = true;
  private store?: UseStore;

  async change(edit: (saved: Saved) => Saved): Promise<void> {
    if (this.isDurable) {
      try {
        let changed = this.saved;
        this.store ??= createStore('lifeline-driver', 'saved');
        await update<Saved>('saved', (stored = this.saved) => (changed = edit(stored)), this.store);
        this.saved = changed;
        return;
      } catch {
        this.isDurable = false;
      }
    }
    this.saved = edit(this.saved);
  }

  changeOutbox(edit: (outbox: Entry[]) => Entry[]): Promise<void> {
    return this.change((saved) => ({ ...saved, outbox: edit(saved.outbox) }));
  }
}
