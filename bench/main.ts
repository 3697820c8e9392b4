import { cpus } from 'node:os';
import { Argument, Command, Option } from 'commander';
import { QUAKES, TENFOLD } from './cases.js';
import { benchCliffs, benchFamilies, benchMonsoon, benchParts } from './families.js';
import { benchHardTimes } from './hard-times.js';
import { benchLive } from './live.js';
import { benchDashboards } from './load/dashboards.js';
import { benchIntake } from './load/intake.js';
import { benchLongLog } from './load/long-log.js';
import { benchMemory } from './load/memory.js';
import { benchMonths } from './load/months.js';
import { benchPeers, PEERS } from './peers.js';
import { benchQuakes, benchThesis, benchVariants } from './plans.js';
import { benchQuiet, benchReplans } from './replans.js';
import { benchRoads } from './roads.js';
import { benchServiceNetworks, serviceNetworks } from './service-networks.js';
import { benchStudies } from './studies.js';
import { benchThreats } from './threats.js';
import { benchTours, TOUR_SETS } from './tours.js';
import { benchWhatIf } from './what-if.js';

const LOAD = {
  intake: benchIntake,
  dashboards: benchDashboards,
  memory: benchMemory,
  'long-log': benchLongLog,
  months: benchMonths,
};
const PARTS = [
  'thesis',
  'quake',
  'tenfold',
  'monsoon',
  'families',
  'hard-times',
  'cliffs',
  'parts',
  'service-networks',
  'tours',
  'roads',
  'variants',
  'replans',
  'quiet',
  'live',
  'what-if',
  'threats',
  'studies',
  'beside',
  ...Object.keys(LOAD),
  'peers',
];

const command = new Command('npm run bench --')
  .description('Prints the tables of docs/performance.md. Run it on an idle machine.')
  .addArgument(
    new Argument('[parts...]', 'peers run on the cases of quake and tenfold').choices(PARTS).default(PARTS, 'all'),
  )
  .option('--seeds <n>', 'how many seeds each plan is made with', Number, 3)
  .option('--long-seeds <n>', 'how many for the replays and the peers, which take minutes each', Number, 1)
  .option('--peer-factor <n>', "how many times Lifeline's time the peers get", Number, 12)
  .option('--benchmarks <folder>', 'a folder with the public files, and their expected.json')
  .addOption(new Option('--tour-sets <names...>', 'which sets of tours to run').choices(TOUR_SETS).default(TOUR_SETS))
  .option('--families <names...>', 'which cases to check for cliffs')
  .option('--extract <file>', 'an OpenStreetMap extract of a city, for the part on roads')
  .option('--tour-seconds <n>', "a time limit in place of each set's own", Number)
  .addOption(new Option('--peers <names...>', 'which peers to run').choices(PEERS).default(PEERS))
  .parse();
const { peers, benchmarks, tourSets, tourSeconds, extract, families, ...options } = command.opts<{
  families?: string[];
  extract?: string;
  tourSets: string[];
  tourSeconds?: number;
  benchmarks?: string;
  peers: string[];
  seeds: number;
  longSeeds: number;
  peerFactor: number;
}>();
if (!Object.values(options).every((value) => value >= 1)) command.error('Each option must be a number of 1 or more.');
const parts = new Set(command.processedArgs[0] as string[]);
const [seeds, longSeeds] = [options.seeds, options.longSeeds].map((length) =>
  Array.from({ length }, (_, seed) => seed + 1),
);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, ${seeds.length} seeds`);
if (parts.has('thesis')) await benchThesis(seeds);
const wantsQuakes = parts.has('quake') || (parts.has('peers') && !parts.has('tenfold'));
const cases = [...(wantsQuakes ? QUAKES : []), ...(parts.has('tenfold') ? TENFOLD : [])];
const own = cases.length ? await benchQuakes(cases, seeds) : undefined;
if (parts.has('monsoon')) await benchMonsoon(seeds);
if (parts.has('families')) await benchFamilies();
if (parts.has('hard-times')) await benchHardTimes(seeds);
if (parts.has('cliffs')) await benchCliffs(seeds, families);
if (parts.has('parts')) await benchParts(benchmarks ? serviceNetworks(benchmarks).slice(2, 3) : []);
if (parts.has('service-networks') && benchmarks) await benchServiceNetworks(benchmarks);
else if (parts.has('service-networks')) console.log('\nThe service networks are left out: they need --benchmarks.');
if (parts.has('tours')) await benchTours({ sets: tourSets, seeds, benchmarks, seconds: tourSeconds });
if (parts.has('roads')) await benchRoads(extract);
if (parts.has('variants')) await benchVariants(seeds);
if (parts.has('replans')) await benchReplans(longSeeds);
if (parts.has('quiet')) await benchQuiet();
if (parts.has('live') || parts.has('beside')) await benchLive();
if (parts.has('what-if')) await benchWhatIf();
if (parts.has('threats')) await benchThreats();
if (parts.has('studies')) await benchStudies();

for (const [part, bench] of Object.entries(LOAD)) if (parts.has(part)) await bench();
if (own && parts.has('peers')) await benchPeers(own, peers, options.peerFactor, longSeeds);
