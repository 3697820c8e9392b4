let last = 0;

/** Prints a decision, once: it may arrive again after a failure. */
export function show({ sequence, type, data }) {
  if (sequence <= last) return;
  last = sequence;
  const verb = type.split('.').at(-1);
  if (!data.dispatch) return console.log(`${sequence} ${verb} version ${data.version}`);
  const { id, fleet, link, depart, load } = data.dispatch;
  console.log(`${sequence} ${verb} ${id}: ${fleet} on ${link} at ${depart} with ${JSON.stringify(load)}`);
}
