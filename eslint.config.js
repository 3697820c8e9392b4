import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import typescript from 'typescript-eslint';

/** What each library may import of the project. All may import `collections`, and apps any library. */
const MAY_IMPORT = {
  collections: [],
  domain: [],
  optimize: [],
  planning: ['domain', 'optimize'],
  design: ['domain', 'optimize', 'report'],
  roads: ['domain'],
  setup: ['domain', 'formats', 'planning', 'roads'],
  operation: ['domain', 'planning', 'roads'],
  situation: ['domain', 'planning', 'operation', 'formats', 'report'],
  whatif: ['domain', 'planning', 'operation', 'roads', 'report'],
  jobs: ['domain', 'whatif', 'design', 'formats', 'report', 'job-worker'],
  formats: ['domain', 'roads'],
  report: [],
  store: ['domain', 'migrations'],
  bus: ['domain'],
  service: ['domain', 'store', 'bus'],
};
const PURE = ['domain', 'roads', 'planning', 'design', 'operation', 'whatif', 'formats', 'report', 'situation'];

/** The planner's folders, lowest first. Each may import only those in the layers below it. */
const PLANNING_LAYERS = [
  ['loading'],
  ['network', 'rules'],
  ['objective', 'aggregation'],
  ['solution'],
  ['output', 'solvers/exact', 'solvers/flow', 'solvers/lns', 'solvers/routing'],
  ['strategy'],
  ['goals', 'explain'],
];
// The rules read the catalog, and the network's lanes are made from the rules.
const SHARED_PAIR = ['network', 'rules'];

const only = (names) => ({
  regex: `^#(?!(${['collections', ...names].join('|')})$)`,
  message: 'See the import table in docs/architecture.md.',
});
const noTunnels = { regex: '^\\..*/(apps|libs|migrations|src)/', message: 'Import another part by its #name.' };
const noInputOutput = {
  regex: '^(node:(fs|net|http|child_process)|@nestjs/|(pg|typeorm|kafkajs)$)',
  message: 'The core does no input or output.',
};
const restrict = (files, patterns, more = {}) => ({
  files: [files],
  ignores: ['**/*.spec.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [noTunnels, ...patterns], ...more }] },
});
const boundaryOf = (library) => [only(MAY_IMPORT[library]), ...(PURE.includes(library) ? [noInputOutput] : [])];

export default defineConfig(
  { ignores: ['dist', '.cache', '.lifeline'] },
  js.configs.recommended,
  { files: ['**/*.js', 'bin/lifeline'], languageOptions: { globals: { console: false, process: false, URL: false } } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-non-null-assertion': 'error' },
  },
  ...Object.keys(MAY_IMPORT).map((library) => restrict(`libs/${library}/**/*.ts`, boundaryOf(library))),
  restrict('apps/{gateway,planner,dispatcher,simulator}/**/*.ts', [only([...Object.keys(MAY_IMPORT), 'package'])]),
  restrict('apps/cli/**/*.ts', []),
  restrict('apps/{dashboard,driver}/**/*.{ts,tsx}', [
    only(['domain']),
    { regex: '^#domain$', allowTypeImports: true, message: 'The page may import types only.' },
    { regex: '^node:', message: 'The page runs in a browser.' },
  ]),
  {
    // The page uses the domain's own code only from the files that need nothing else.
    files: ['apps/dashboard/src/model/{loads,languages}.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(?!#(domain|collections)$|\\./|.*/domain/src/(legs|orders|languages)\\.js$)' }] },
      ],
    },
  },
  {
    files: ['apps/{dashboard,driver}/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    rules: {
      'react-hooks/exhaustive-deps': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(Identifier, JSXIdentifier)[name=/^(innerHTML|dangerouslySetInnerHTML|setHTML)$/]',
          message: "Users' text stays text.",
        },
      ],
    },
  },
  // The checker and the solvers share no code.
  restrict('libs/domain/src/check/*.ts', [
    ...boundaryOf('domain'),
    {
      regex: '^(\\.\\./|#collections$)',
      allowTypeImports: true,
      message: 'The checker reads the scenario on its own.',
    },
  ]),
  ...PLANNING_LAYERS.flatMap((layer, height) =>
    layer.map((folder) => {
      const barred = PLANNING_LAYERS.slice(height)
        .flat()
        .filter((other) => other !== folder && !SHARED_PAIR.every((one) => [folder, other].includes(one)));
      const names = barred.map((other) =>
        folder.startsWith('solvers/') ? other.replace('solvers/', '') : other.split('/')[0],
      );
      const upwards = {
        regex: `^(\\.\\./)+(solvers/)?(${names.join('|')})/`,
        message: "See the planner's layers in docs/architecture.md.",
      };
      return restrict(`libs/planning/src/${folder}/**/*.ts`, [...boundaryOf('planning'), upwards], {
        paths: [{ name: '#domain', importNames: ['checkPlan'], message: 'A solver may not lean on its judge.' }],
      });
    }),
  ),
  {
    files: ['{apps,libs,bench}/**/*.{ts,tsx}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx', '.js'] } })],
    },
    // The libraries cannot import each other in a circle, so only relative imports need following.
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  {
    files: ['apps/driver/public/*.js'],
    languageOptions: { globals: { self: false, caches: false, fetch: false, Request: false } },
  },
  { files: ['apps/{dashboard,driver}/**/*.spec.ts'], extends: [typescript.configs.disableTypeChecked] },
  {
    // Tests go without annotations, so their values are often untyped.
    files: ['**/*.spec.ts', 'test/**/*.ts'],
    rules: Object.fromEntries(
      ['argument', 'assignment', 'call', 'member-access', 'return'].map((use) => [
        `@typescript-eslint/no-unsafe-${use}`,
        'off',
      ]),
    ),
  },
);
