import { amount, networkOf, sheet, withNetwork } from '#design';
import { InputError, readDesign } from '#domain';
import { readScenarioFile, readStudyFile } from '../../files.js';
import { writeDocument } from '../../output.js';
import { print, printable } from '../../terminal.js';
import { readJsonFile } from './json-file.js';
import { sheetLines } from './summary.js';

export interface ToScenarioFlags {
  into?: string;
  spareLinks?: boolean;
  out?: string;
  json?: boolean;
}

export async function toScenario(
  studyPath: string,
  resultPath: string,
  { into, spareLinks, out, json }: ToScenarioFlags,
): Promise<void> {
  if (out !== undefined && into === undefined)
    throw InputError.at('--out', 'needs --into, as nodes and links alone are no scenario; --json prints them');
  const study = await readStudyFile(studyPath);
  const network = await readJsonFile(resultPath, (value) => networkOf(study, readDesign(value, study), { spareLinks }));
  const scenario = into === undefined ? undefined : withNetwork(await readScenarioFile(into), study, network);
  for (const note of network.notes) console.error(`note: ${printable(note)}`);
  if (scenario && out !== undefined) {
    await writeDocument(out, { kind: 'scenario', value: scenario });
    console.error(`Wrote ${printable(out)}`);
  }
  const { nodes, links } = scenario ?? network;
  const linkSheet = sheet('Links', links, [
    ['id', (link) => link.id],
    ['from', (link) => link.from],
    ['to', (link) => link.to],
    ['mode', (link) => link.mode],
    ['hours', (link) => amount(link.hours)],
    ['costPerUnit', (link) => amount(link.costPerUnit)],
    ['costPerVehicle', (link) => amount(link.costPerVehicle)],
  ]);
  print(json, scenario ?? { nodes, links }, () => [
    printable(`Nodes: ${nodes.map(({ id }) => id).join(', ')}`),
    ...sheetLines(linkSheet),
  ]);
}
