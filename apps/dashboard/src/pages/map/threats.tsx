import type { ThreatView } from '#domain';
import { threatName, threatsAt, threatTerms } from '../../model/threats.js';
import { changeThreat, withdrawThreat } from '../../orders/threat-orders.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { OrderButton } from '../../ui/controls.js';
import { Notice } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';

/** The threats that stand, the likeliest first. */
export function Threats({ about = () => true }: { about?: (threat: ThreatView) => boolean }) {
  const snapshot = useSnapshot();
  const standing = threatsAt(snapshot.state.threats, useNow()).filter(about);
  const [shown, more] = useFirst(
    standing.sort((a, b) => b.chance - a.chance),
    3,
  );
  return (
    <>
      {shown.map((threat, index) => (
        <Notice key={index} tone="warn">
          <p>
            <b>{threatName(threat, snapshot)}:</b> {threatTerms(threat)}.{' '}
            {threat.event && `Reported by ${threat.event.author}. `}
            {!threat.links.length && 'No link uses it.'}
          </p>
          <div className="buttons">
            <OrderButton order={() => changeThreat(snapshot, threat)}>Change</OrderButton>
            <OrderButton order={() => withdrawThreat(snapshot, threat)}>Withdraw</OrderButton>
          </div>
        </Notice>
      ))}
      {more}
    </>
  );
}

/** What may close, and what the plan does about it. */
export function ThreatSummary() {
  const { state, plan } = useSnapshot();
  if (!threatsAt(state.threats, useNow()).length) return null;
  return (
    <section>
      <h2>Likely to close</h2>
      <Threats />
      {plan.flags
        .filter(({ kind }) => kind === 'threat')
        .map(({ message }, index) => (
          <p key={index} className="muted sentence">
            {message}.
          </p>
        ))}
    </section>
  );
}
