import {
  type Changes,
  changesSchema,
  type ExperimentFile,
  InputError,
  POLICIES,
  type Setting,
  type Source,
} from '#domain';

/** An alternative before its source has been read. */
export interface Variant {
  name: string;
  labels: string[];
  /** The settings that it is made of, each with its place in the file. */
  layers: { field: string; setting: Setting }[];
  source: Source;
  policy: NonNullable<Setting['policy']>;
  changes: Changes;
}

const MOST_ALTERNATIVES = 5000;
const CHANGES = Object.keys(changesSchema.shape) as (keyof Changes)[];

/** The alternatives that a file lists, or the cells of its grid. A file with neither compares the four policies. */
export function variantsOf(file: ExperimentFile): Variant[] {
  const { alternatives, grid, stress, weakPoints, policy } = file;
  if (alternatives && grid)
    throw InputError.at('grid', 'cannot be combined with alternatives; make them one more axis');
  if (weakPoints && (alternatives ?? grid ?? stress))
    throw InputError.at('weakPoints', 'cannot be combined with alternatives, grid or stress');
  const listed = alternatives ?? ((policy ?? stress ?? weakPoints) ? [{}] : POLICIES.map((each) => ({ policy: each })));
  const axes = grid?.map(({ values }, axis) => ({ field: `grid[${axis}].values`, values })) ?? [
    { field: 'alternatives', values: listed },
  ];
  const cells = axes.reduce((product, { values }) => product * values.length, 1);
  if (cells > MOST_ALTERNATIVES)
    throw InputError.at(
      grid ? 'grid' : 'alternatives',
      `has ${cells} alternatives, and the most is ${MOST_ALTERNATIVES}`,
    );
  const choices = axes.map(({ field, values }) => {
    const labels = values.map((setting) => labelOf(setting, policy));
    return values.map((setting: Setting, index) => {
      if (labels.indexOf(labels[index]) < index)
        throw InputError.at(
          `${field}[${index}].name`,
          `${JSON.stringify(labels[index])} is used twice; name them apart`,
        );
      return { field: `${field}[${index}]`, setting, label: labels[index] };
    });
  });
  return choices
    .reduce<(typeof choices)[number][]>((rows, axis) => rows.flatMap((row) => axis.map((one) => [...row, one])), [[]])
    .map((row) => {
      const [labels, layers] = [row.map(({ label }) => label), [{ field: '', setting: file }, ...row]];
      return {
        name: labels.join(', '),
        labels: grid ? labels : [],
        layers,
        ...merged(layers.map(({ setting }) => setting)),
      };
    });
}

function labelOf({ name, policy }: Setting, general: Setting['policy']): string {
  return name ?? policy ?? general ?? 'replan';
}

export function changesIn(setting: Setting): Changes {
  return Object.fromEntries(
    CHANGES.flatMap((field) => (setting[field] === undefined ? [] : [[field, setting[field]]])),
  );
}

/** Lists of changes add up; of anything else, the later setting stands. */
function merged(settings: Setting[]): Pick<Variant, 'source' | 'policy' | 'changes'> {
  let source: Source = {};
  const changes: Record<string, unknown> = {};
  for (const setting of settings) {
    const { scenario, events, operation, archive } = setting;
    if (operation ?? archive ?? scenario) source = { scenario, operation, archive, events };
    else if (events) source = { ...source, events };
    for (const [field, value] of Object.entries(changesIn(setting))) {
      if (Array.isArray(value)) changes[field] = [...((changes[field] ?? []) as unknown[]), ...value];
      else changes[field] = typeof value === 'object' ? { ...(changes[field] as object), ...value } : value;
    }
  }
  return { source, policy: settings.findLast(({ policy }) => policy)?.policy ?? 'replan', changes };
}
