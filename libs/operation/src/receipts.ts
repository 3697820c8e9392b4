import { ownEntry, sumOf } from '#collections';
import { type CargoReport, type Dispatch, isEmptyLoad, type Load, loadWithout, sumOfLoads } from '#domain';

type Receipt = NonNullable<CargoReport['receipt']>;

/** A receipt for one dispatch of the plan, with what was to come off and what was reported lost on the way. */
export interface Count extends Pick<Receipt, 'received' | 'damaged'> {
  expected: Load;
  lost: Load;
}

const countOf = (load: Load | undefined, unit: string) => ownEntry(load, unit) ?? 0;

/**
 * A dispatch as its receipt shows it. What is missing or damaged is missing here, and what stays aboard is left whole.
 * What is extra comes out of that first. `mostKept` is all that the vehicle can have gone on with.
 */
export function withReceipt(dispatch: Dispatch, count: Count, mostKept?: Load): Dispatch {
  const units = Object.keys({ ...dispatch.load, ...count.received, ...count.damaged });
  const lines = units.map((unit) => {
    const [sent, damaged] = [countOf(dispatch.load, unit), countOf(count.damaged, unit)];
    const aboard = Math.max(0, sent - countOf(count.lost, unit));
    const leastOff = mostKept ? aboard - countOf(mostKept, unit) : 0;
    const expected = Math.min(aboard, Math.max(leastOff, countOf(count.expected, unit)));
    const received = ownEntry(count.received, unit) ?? Math.max(expected, damaged);
    const kept = Math.max(0, aboard - Math.max(expected, received));
    // Cargo that was reported lost may have come after all.
    const recovered = Math.min(sent - aboard, Math.max(0, received - aboard));
    const lost = sent - kept - (received - damaged);
    const [missing, extra] = [expected - received, received - expected - recovered];
    return { unit, expected, received, damaged, missing, extra, lost, found: -lost };
  });
  const loadOf = (field: Exclude<keyof (typeof lines)[number], 'unit'>): Load =>
    Object.fromEntries(lines.flatMap((line) => (line[field] > 0 ? [[line.unit, line[field]]] : [])));
  const [lost, found] = [loadOf('lost'), loadOf('found')];
  const counted = {
    ...withoutLosses(dispatch),
    ...(!isEmptyLoad(lost) && { lost }),
    ...(!isEmptyLoad(found) && { found }),
    receipt: {
      expected: loadOf('expected'),
      received: loadOf('received'),
      damaged: loadOf('damaged'),
      missing: loadOf('missing'),
      extra: loadOf('extra'),
    },
  };
  return withUnloadsCounted(counted);
}

export function withoutLosses(dispatch: Dispatch): Dispatch {
  if (!dispatch.lost && !dispatch.receipt) return dispatch;
  const bare = { ...dispatch };
  delete bare.lost;
  delete bare.found;
  delete bare.receipt;
  return bare;
}

/** The usable part of its load that a receipt shows to have come off. */
export function cameOff({ receipt, found }: Dispatch): Load {
  return loadWithout(loadWithout(receipt?.received ?? {}, receipt?.damaged), found);
}

/** What re-plans have had unloaded from a standing vehicle since it arrived. */
export function unloadedLater({ manifests }: Dispatch) {
  return manifests?.at(0)?.unloads?.filter(({ at }) => at !== undefined) ?? [];
}

function withUnloadsCounted(dispatch: Dispatch): Dispatch {
  const manifest = dispatch.manifests?.at(0);
  if (!manifest?.unloads) return dispatch;
  const unloads = [{ load: cameOff(dispatch) }, ...unloadedLater(dispatch)].filter(({ load }) => !isEmptyLoad(load));
  return { ...dispatch, manifests: [{ ...manifest, unloads }] };
}

/** A part of a dispatch that has been split. */
interface Share {
  expected: Load;
  own?: Receipt;
}

/**
 * What a receipt for a whole dispatch means for each of its parts. A later receipt for one vehicle stands, and accounts
 * for what it can. An earlier one only tells where to look first. The rest is put down to the last vehicles.
 */
export function sharedReceipt(whole: Receipt, shares: readonly Share[]): Pick<Receipt, 'received' | 'damaged'>[] {
  const isLater = ({ own }: Share) => !!own && own.stated > whole.stated;
  const lines = Object.keys({ ...whole.received, ...whole.damaged }).map((unit) => {
    const expected = shares.map((share) => countOf(share.expected, unit));
    const surplus = shares.map(({ own }, turn) => (ownEntry(own?.received, unit) ?? expected[turn]) - expected[turn]);
    const spread = (total: number, stated: number[], most: number[]) => {
      const amounts = shares.map((share, turn) => (isLater(share) ? Math.max(0, stated[turn]) : 0));
      let rest = total - sumOf(amounts, Number);
      const open = shares.flatMap((share, turn) => (isLater(share) ? [] : [turn])).reverse();
      for (const limits of [stated, most])
        for (const turn of open) {
          const more = Math.max(0, Math.min(rest, Math.min(limits[turn], most[turn]) - amounts[turn]));
          [amounts[turn], rest] = [amounts[turn] + more, rest - more];
        }
      return amounts;
    };
    const [inAll, broken] = [sumOf(expected, Number), countOf(whole.damaged, unit)];
    const counted = ownEntry(whole.received, unit) ?? Math.max(inAll, broken);
    const missing = spread(
      inAll - counted,
      surplus.map((units) => -units),
      expected,
    );
    const extra = spread(
      counted - inAll,
      surplus,
      shares.map(() => Infinity),
    );
    const received = expected.map((units, turn) => units - missing[turn] + extra[turn]);
    const damaged = spread(
      broken,
      shares.map(({ own }) => countOf(own?.damaged, unit)),
      received,
    );
    return { unit, received, damaged };
  });
  const named = lines.filter(({ unit }) => Object.hasOwn(whole.received, unit));
  return shares.map((share, turn) =>
    share.own && isLater(share)
      ? share.own
      : {
          received: Object.fromEntries(named.map(({ unit, received }) => [unit, received[turn]])),
          damaged: sumOfLoads(lines.map(({ unit, damaged }) => ({ [unit]: damaged[turn] }))),
        },
  );
}
