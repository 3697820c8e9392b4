import type { DriverReport } from '#domain';

/**
 * When a button was tapped, in real time. A phone's clock may be wrong, so only its differences count: from the last
 * contact to the tap, or from the tap to the sending. They disagree if the clock was set in between, and then the
 * first is tried first, since a phone sets its clock when it finds the network again.
 */
export function realTimeOf(
  { tappedAt, lastContact }: Pick<DriverReport, 'tappedAt' | 'lastContact'>,
  sentAt: number,
  receivedAt: number,
): number {
  const sinceContact = lastContact ? [lastContact.serverTime + (tappedAt - lastContact.phoneTime)] : [];
  const isPossible = (time: number) => time >= (lastContact?.serverTime ?? -Infinity) && time <= receivedAt;
  return [...sinceContact, receivedAt - (sentAt - tappedAt)].find(isPossible) ?? receivedAt;
}
