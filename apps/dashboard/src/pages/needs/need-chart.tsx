import {
  Area,
  CartesianGrid,
  ComposedChart,
  Legend,
  Line,
  ReferenceArea,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import { type Need, needCurve } from '../../model/needs.js';
import { timeMarks, when } from '../../model/times.js';
import { brief, figure } from '../../model/words.js';
import { useNow, useSnapshot } from '../../shell/context.js';

const [INK, ACCENT, GRID] = ['#17252f', '#0b6a72', '#e3e8ea'];
const steps = { type: 'stepAfter', isAnimationActive: false, dot: false, strokeWidth: 2 } as const;

export function NeedChart({ needs, title }: { needs: Need[]; title: string }) {
  const { start, end, state } = useSnapshot();
  const plannedUntil = Date.parse(state.plannedUntil);
  const now = useNow();
  return (
    <ComposedChart
      responsive
      width="100%"
      height={270}
      data={needCurve(needs, start, end)}
      margin={{ top: 18, right: 28 }}
      aria-label={title}
    >
      <CartesianGrid stroke={GRID} vertical={false} />
      <XAxis dataKey="time" type="number" domain={[start, end]} ticks={timeMarks(start, end)} tickFormatter={when} />
      <YAxis tickFormatter={brief} width={48} />
      <Tooltip
        isAnimationActive={false}
        labelFormatter={(time) => when(Number(time))}
        formatter={(value) => figure(Number(value))}
      />
      <Legend />
      <Area
        {...steps}
        dataKey="delivered"
        name="Delivered, or planned to be"
        stroke={ACCENT}
        fill={ACCENT}
        fillOpacity={0.16}
        legendType="rect"
      />
      <Line
        {...steps}
        dataKey="needed"
        name="Needed by then"
        stroke={INK}
        strokeDasharray="6 4"
        legendType="plainline"
      />
      {plannedUntil < end && (
        <ReferenceArea
          x1={plannedUntil}
          x2={end}
          fill={GRID}
          label={{ value: 'not planned yet', position: 'insideBottom', fill: INK }}
        />
      )}
      <ReferenceLine x={now} stroke={INK} label={{ value: 'now', position: 'top', fill: INK }} />
    </ComposedChart>
  );
}
