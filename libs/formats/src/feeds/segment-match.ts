import { ROAD_MODE } from '#domain';
import { lineBetween, type RoadSystem } from '#roads';
import { quoted } from '../reading.js';
import { chordOf, cosine, kmAlong, offset, type Sample, samplesOf } from './geometry.js';
import type { RoadLocation, Point } from './notice.js';
import { isSideRoad, mentions, spellingsOf } from './road-names.js';

const SHARED_KM = 0.3;
const PARALLEL = 0.8;
const STRAY_METRES = 1000;
const RAMP_METRES = 15;
const OTHER_CARRIAGEWAY_METRES = 60;
// A road of the right name is preferred to a nearer one, but not to the road that the closure is drawn on.
const NAME_METRES = 50;

interface Candidate {
  segment: number;
  metres: number;
  /** The direction in which the segment is drawn there. */
  leg: Point;
}

/** Finds the road segments that a closure is on, in a scenario that has roads. */
export class SegmentMatcher {
  private readonly spellings = new Map<string, string[]>();

  constructor(
    private readonly roads: RoadSystem,
    private readonly withinKm: number,
  ) {}

  match(place: RoadLocation, doubts: Set<string>): number[] {
    const { areas = [], lines = [], modes = [ROAD_MODE], roads, openRoads } = place;
    if (!modes.includes(ROAD_MODE)) return [];
    if (!areas.length && !lines.length) return this.byName(place, doubts);
    const onLines = lines.flatMap((line) => this.onLine(line, place, doubts));
    const inAreas = areas.flatMap((area) => this.roads.select({ area }));
    const namedInAreas = inAreas.filter((segment) => this.isNamed(segment, roads));
    const [other] = onLines.flatMap((segment) => this.roads.network.road[segment].names);
    if (roads?.length && other && !onLines.some((segment) => this.isNamed(segment, roads)))
      doubts.add(`the names differ: it is on ${roads.map(quoted).join(', ')}, and the map has ${quoted(other)}`);
    return [...onLines, ...(namedInAreas.length ? namedInAreas : inAreas)].filter(
      (segment) => !this.isNamed(segment, openRoads) || this.isNamed(segment, roads),
    );
  }

  /** Whether a closure that is on no segment is near enough to one for a dispatcher to look. */
  isNearItsRoad({ lines = [] }: RoadLocation): boolean {
    return lines.some((line) =>
      [line[0], line[line.length - 1]].some((end) => this.roads.index.within(end, STRAY_METRES).length),
    );
  }

  private spellingsOf(name: string): string[] {
    if (!this.spellings.has(name)) this.spellings.set(name, spellingsOf(name));
    return this.spellings.get(name) ?? [];
  }

  private isAmong(name: string, others: string[] = []): boolean {
    return others.some((other) => this.spellingsOf(other).some((one) => this.spellingsOf(name).includes(one)));
  }

  private isNamed(segment: number, names?: string[]): boolean {
    return this.roads.network.road[segment].names.some((name) => this.isAmong(name, names));
  }

  private byName({ roads = [], ramp, description }: RoadLocation, doubts: Set<string>): number[] {
    const known = [...this.roads.names];
    // A ramp goes by the name of its motorway, which stays open.
    const named = known.filter((name) => this.isAmong(name, ramp ? roads.filter(isSideRoad) : roads));
    const described = named.length || !description ? [] : known.filter((name) => mentions(description, name));
    if (described.length) doubts.add(`it has no coordinates, and is placed by the words ${quoted(description ?? '')}`);
    return [...named, ...described].flatMap((via) => this.roads.select({ via }));
  }

  private onLine(points: Point[], place: RoadLocation, doubts: Set<string>): number[] {
    const { sparse, ramp, along, heading } = place;
    const isSpot = !kmAlong(points);
    if (ramp && isSpot) return [];
    const line = !isSpot && !ramp && (sparse || points.length === 2) ? this.filledIn(points, place, doubts) : points;
    // Where the line runs against the stated direction, one of them is wrong, and both ways are closed.
    const isOneWay = Boolean(along) && !isSpot && !(heading && cosine(chordOf(points), heading) < 0);
    const covered = new Map<number, number>();
    for (const sample of samplesOf(line))
      for (const segment of this.under(sample, place, isOneWay))
        covered.set(segment, (covered.get(segment) ?? 0) + sample.km);
    const { metres, road } = this.roads.network;
    const enough = Math.min(SHARED_KM, kmAlong(line) / 3);
    const segments = [...covered].flatMap(([segment, km]) =>
      km >= Math.min(enough, metres[segment] / 2000) ? segment : [],
    );
    if ((along || heading) && segments.some((segment) => !road[segment].oneWay))
      doubts.add('it closes one direction, but a road is closed in both or in neither');
    return segments;
  }

  /** Follows the roads between points that are far apart. */
  private filledIn(points: Point[], { sparse }: RoadLocation, doubts: Set<string>): Point[] {
    const line = points.slice(1).flatMap((end, index) => {
      const ends = [points[index], end];
      return lineBetween(this.roads, ends[0], ends[1], this.withinKm * 1000) ?? ends;
    });
    if (sparse && kmAlong(points) > SHARED_KM)
      doubts.add('it gives only some points of the stretch, which is taken to follow the shortest way between them');
    return line;
  }

  /** The segment at a point of the line, with its other carriageway if both directions are closed. */
  private under({ point, leg, km }: Sample, { roads, ramp }: RoadLocation, isOneWay: boolean): number[] {
    const { index, network } = this.roads;
    const near = index
      .within(point, ramp ? RAMP_METRES : this.withinKm * 1000)
      .map(({ segment, metres, after }): Candidate => {
        const line = network.lineOf(segment);
        return { segment, metres, leg: offset(line[after], line[after + 1]) };
      });
    const fitting = near.filter((one) => {
      const agreement = cosine(one.leg, leg);
      return !km || (isOneWay && network.road[one.segment].oneWay ? agreement : Math.abs(agreement)) >= PARALLEL;
    });
    const named = fitting.find(({ segment }) => this.isNamed(segment, roads));
    const best = named && !ramp && (!km || named.metres <= fitting[0].metres + NAME_METRES) ? named : fitting.at(0);
    if (!best) return [];
    const own = network.road[best.segment];
    const opposite = near.find(({ segment, metres, leg }) => {
      const other = network.road[segment];
      const isAlike = other.oneWay && other.class === own.class && cosine(leg, best.leg) <= -PARALLEL;
      return isAlike && metres <= best.metres + OTHER_CARRIAGEWAY_METRES;
    });
    return own.oneWay && opposite && !isOneWay && !ramp ? [best.segment, opposite.segment] : [best.segment];
  }
}
