import { counted } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { Notice } from '../../ui/notice.js';
import { useCalls } from './requests.js';

export const CallListLink = () => <a href={hrefOf(useSnapshot().id, 'calls')}>Open the call list</a>;

/** Only what was ticked as told can be outdated, so a team that keeps no call list never sees this. */
export function CallReminder() {
  const outdated = useCalls().data?.calls.filter(({ reason }) => reason === 'change').length;
  if (!outdated) return null;
  return (
    <Notice tone="warn">
      <b>{counted(outdated, 'vehicle or place has', 'vehicles or places have')} not been told of a change.</b>{' '}
      <CallListLink />
    </Notice>
  );
}
