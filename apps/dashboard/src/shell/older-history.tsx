import { useExtend } from '../api/live.js';
import { when } from '../model/times.js';
import { counted } from '../model/words.js';
import { useSnapshot } from './context.js';
import './older-history.css';

/** Says that a long operation is only shown in part, and loads the rest. */
export function OlderHistory() {
  const { id, plan, extent } = useSnapshot();
  const { mutate: extend, isPending } = useExtend(id);
  if (!plan.settled && !extent.whole) return null;
  const { until = '', flags = 0 } = plan.settled ?? {};
  return (
    <p className="older-history muted">
      {extent.whole
        ? 'The whole operation is shown, which makes each update slower.'
        : `What was finished by ${when(until)} is left out of the lists and charts${flags ? `, with ${counted(flags, 'flag')}` : ''}. The figures above include it.`}
      <button disabled={isPending} onClick={() => extend({ whole: !extent.whole })}>
        {isPending ? 'Loading…' : extent.whole ? 'Show recent days only' : 'Show the whole operation'}
      </button>
    </p>
  );
}
