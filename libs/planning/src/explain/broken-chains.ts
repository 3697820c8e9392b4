import { entryOf, groupBy } from '#collections';
import { type Fleet, HOUR_MS, isRouted, type Link, type Reason, termsAt } from '#domain';
import type { Wording } from '../rules/wording.js';
import { type Defect, defectsOf } from './link-defects.js';
import type { Balance, Usage } from './usage.js';

/** Links from a node with stock, whatever the fleets can do on them. */
interface Chain {
  source: string;
  /** How many of its links no vehicle can take, and why. */
  breaks: number;
  defects: Defect[];
  periods: number;
}

const byMerit = (a: Chain, b: Chain) => a.breaks - b.breaks || a.periods - b.periods;

/** Tells why cargo cannot get to a node at any time: what is wrong with the chain of links that has the fewest breaks. */
export class BrokenChains {
  private readonly chains = new Map<string, Map<string, Chain>>();
  private readonly leaving;
  private readonly fleetsAt;

  constructor(
    private readonly usage: Usage,
    private readonly words: Wording,
  ) {
    const { links, fleets } = usage.catalog.scenario;
    this.leaving = groupBy(links, ({ from }) => from);
    this.fleetsAt = groupBy(
      fleets.flatMap((fleet) => this.placesOf(fleet).map((place) => ({ place, vehicleType: fleet.vehicleType }))),
      ({ place }) => place,
    );
  }

  /** For a node that none of these units can reach. */
  reasonsFor(units: number[], node: string, item: string): Reason[] {
    const { words } = this;
    const { calendar, periods } = this.usage.catalog;
    const chain = this.bestChain(units, node, false);
    if (chain?.breaks) return reasonsOf(chain.defects);
    if (!chain) return reasonsOf([{ cause: 'no-link', text: this.missingLinks(units, node, item) }]);
    const hours = Number(((chain.periods * calendar.periodMs) / HOUR_MS).toFixed(2));
    const way = `The quickest way for ${item}, from ${words.place(chain.source)} to ${words.place(node)}`;
    const isFetched = !this.usage.catalog.scenario.fleets.some(({ base }) => base === chain.source);
    const text = `${way}, takes ${hours} h in whole periods${isFetched ? ' once a vehicle has come for it' : ''}, and nothing can arrive after ${words.period(periods - 1)}.`;
    return reasonsOf([{ cause: 'too-long', text }]);
  }

  /** For a node whose usual sources have run out: what keeps away the units that the plan leaves unused. */
  againstSpareStock(units: number[], node: string): Reason[] {
    const chain = this.bestChain(units, node, true);
    if (!chain) return [];
    const lead = `${this.words.place(chain.source)} has stock to spare, but it cannot come.`;
    return reasonsOf(chain.defects.map(({ cause, text }) => ({ cause, text: `${lead} ${text}` })));
  }

  private bestChain(units: number[], node: string, spareOnly: boolean): Chain | undefined {
    return units
      .flatMap(
        (unit) => entryOf(this.chains, `${unit} ${spareOnly}`, () => this.chainsOf(unit, spareOnly)).get(node) ?? [],
      )
      .sort(byMerit)
      .at(0);
  }

  /** The best chain to each node, by label correcting. */
  private chainsOf(unit: number, spareOnly: boolean): Map<string, Chain> {
    const { catalog } = this.usage;
    const best = new Map<string, Chain>(
      this.sourcesOf([unit], spareOnly).map((source) => [source, { source, breaks: 0, defects: [], periods: 0 }]),
    );
    const improved = new Map(best);
    for (const [node, chain] of improved) {
      improved.delete(node);
      for (const link of this.leaving.get(node) ?? []) {
        const defects = this.defectsOn(link, unit);
        const { hours } = termsAt(catalog.problem.conditions, link, catalog.startOf(0));
        const longer = {
          source: chain.source,
          breaks: chain.breaks + Math.sign(defects.length),
          defects: [...chain.defects, ...defects],
          periods: chain.periods + catalog.calendar.travel(hours),
        };
        const known = best.get(link.to);
        if (known && byMerit(known, longer) <= 0) continue;
        best.set(link.to, longer);
        improved.set(link.to, longer);
      }
    }
    return best;
  }

  /** Where a fleet's vehicles can set out from. */
  private placesOf(fleet: Fleet): string[] {
    const mode = this.usage.catalog.scenario.vehicleTypes.find(({ id }) => id === fleet.vehicleType)?.mode;
    return isRouted(fleet) ? [...this.reachedFrom(fleet.base, (link) => link.mode === mode)] : [fleet.base];
  }

  private defectsOn(link: Link, unit: number): Defect[] {
    const { scenario, units } = this.usage.catalog;
    const fleets = this.fleetsAt.get(link.from) ?? [];
    const types = scenario.vehicleTypes.filter(({ id }) => fleets.some(({ vehicleType }) => vehicleType === id));
    return defectsOf(scenario, this.words, link, types, units[unit]);
  }

  private sourcesOf(units: number[], spareOnly: boolean): string[] {
    const { balances, catalog } = this.usage;
    const counts = ({ supplied, unused }: Balance) => unused[unused.length - 1] >= 1 || (supplied && !spareOnly);
    const own = balances.filter((balance) => units.includes(balance.unit) && counts(balance));
    return [...new Set(own.map(({ node }) => catalog.scenario.nodes[node].id))];
  }

  private missingLinks(units: number[], node: string, item: string): string {
    const { words } = this;
    const { links } = this.usage.catalog.scenario;
    const sources = this.sourcesOf(units, false);
    const from =
      sources.length === 1 ? `${words.place(sources[0])}, which has the ${item},` : `any place that has ${item}`;
    const lack = links.some(({ to }) => to === node)
      ? `No chain of links leads from ${from} to ${words.place(node)}.`
      : `No link leads to ${words.place(node)}.`;
    const reached = (id: string) => this.bestChain(units, id, false) !== undefined;
    const reversed = links.find(
      (link) => reached(link.to) && !reached(link.from) && this.reachedFrom(link.from).has(node),
    );
    return reversed ? `${lack} Links go one way, and there is only ${words.link(reversed.id)}.` : lack;
  }

  private reachedFrom(from: string, takes: (link: Link) => boolean = () => true): Set<string> {
    const reached = new Set([from]);
    for (const node of reached) for (const link of this.leaving.get(node) ?? []) if (takes(link)) reached.add(link.to);
    return reached;
  }
}

function reasonsOf(defects: Defect[]): Reason[] {
  return defects.map((defect) => ({ kind: 'no-route', ...defect }));
}
