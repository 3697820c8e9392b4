import { entryOf } from '#collections';
import type { Study, StudyDemand, StudyLink, StudySupply } from '#domain';
import { LinearModel, rowsAddedBy, type SoftLimit, Sum, type Variable } from '#optimize';
import { lookUp } from '../ids.js';
import type { Requirement, RuleName } from '../result.js';
import { type Stage, stagesOf } from '../stages.js';
import { loopsCanPay } from './loops.js';
import { type Stream, streamsOf } from './streams.js';

/** The variables of one stream, all in pieces. */
export interface StreamFlow {
  stream: Stream;
  size: number;
  carried: Map<StudyLink, Variable>;
  drawn: Map<StudySupply, Variable>;
  unmet: Map<StudyDemand, Variable>;
}

/** One link in one stage. */
export interface StageLink {
  link: StudyLink;
  stage: Stage;
  /** In units of size. */
  load: Sum;
  cargo: { flow: StreamFlow; carried: Variable }[];
  vehicles?: Variable;
}

/** The variables of a study. Each rule adds its rows, and its part of the measures. */
export class Formulation {
  readonly model = new LinearModel();
  readonly node;
  readonly loopsPay: boolean;
  readonly flows: StreamFlow[];
  readonly lanes: StageLink[];
  /** The variables that count pieces of a whole item. */
  readonly wholePieces: Variable[] = [];
  /** The rows that stand for something that the user asked for, so that a conflict can be told in their words. */
  readonly requirements: { requirement: Requirement; rows: number[] }[] = [];
  readonly softLimits: SoftLimit[] = [];
  /** The rows that tie what leaves a candidate node to its opening, and so also cap each load at `mostLoad`. */
  readonly gates: { open: Variable; lanes: StageLink[]; rows: number[]; mostLoad: number }[] = [];
  private readonly measures = new Map<string, Sum>();

  /** @param wanted the measures that will be optimised or limited */
  constructor(
    readonly study: Study,
    readonly wanted: ReadonlySet<string>,
  ) {
    this.node = lookUp(study.nodes);
    this.loopsPay = loopsCanPay(study, wanted.has('preference'));
    this.flows = streamsOf(study, this.loopsPay).map((stream) => this.addFlow(stream));
    this.lanes = stagesOf(study).flatMap((stage) => {
      const flows = this.flows.filter(({ stream }) => stream.stage === stage);
      return study.links.map((link) => this.addLane(link, stage, flows));
    });
  }

  measure(name: string): Sum {
    return entryOf(this.measures, name, () => new Sum());
  }

  require(requirement: Requirement, addRows: () => void): void {
    const rows = rowsAddedBy(this.model, addRows);
    if (rows.length) this.requirements.push({ requirement, rows });
  }

  /** Adds rows that follow from an earlier requirement, and so stand and fall with it. */
  tighten(rule: RuleName, id: string, stage: Stage, addRows: () => void): void {
    const earlier = this.requirements.findLast(
      ({ requirement }) => requirement.rule === rule && requirement.id === id && requirement.stage === stage,
    );
    earlier?.rows.push(...rowsAddedBy(this.model, addRows));
  }

  private addFlow(stream: Stream): StreamFlow {
    const { size = 1, whole } = stream.item;
    const pieces = (most = Infinity) => {
      const variable = whole ? this.model.integer(most) : this.model.continuous(most);
      if (whole) this.wholePieces.push(variable);
      return variable;
    };
    return {
      stream,
      size,
      carried: new Map(stream.links.map((link) => [link, pieces(this.loopsPay ? Infinity : stream.pieces)])),
      drawn: new Map(stream.supplies.map((supply) => [supply, pieces()])),
      unmet: new Map(stream.demands.map((demand) => [demand, pieces(demand.quantity)])),
    };
  }

  private addLane(link: StudyLink, stage: Stage, flows: StreamFlow[]): StageLink {
    const lane: StageLink = { link, stage, load: new Sum(), cargo: [] };
    for (const flow of flows) {
      const carried = flow.carried.get(link);
      if (carried === undefined) continue;
      lane.cargo.push({ flow, carried });
      lane.load.add(carried, flow.size);
    }
    if (link.vehicleCapacity) lane.vehicles = this.model.integer();
    return lane;
  }
}
