import { execSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { catalogRelease } from './release';
import { catalogChecks } from './catalog-checks';
import { checks, checksUnderChange, peer } from './checks';
import { CLIFFS, runCliffs } from './cliffs';
import { evaluations } from './evaluations';
import { everywhere } from './everywhere';
import { hostile } from './hostile';
import { SHAPES } from './hostile-shapes';
import { type OnDemandFigures, timeOnDemand } from './on-demand';
import { PEERS } from './peers';
import { plot, type Series } from './plot';
import { percent, row, table, whole } from './report';
import { runResources } from './resources';
import { routes } from './routes';
import { signedIn } from './signed-in';
import { addLargeTenant, stalls } from './stalls';
import { fill, opening, writing } from './store';
import { inProcess, inProcessWithHeap } from './task';
import { percentile } from './timing';
import { inTurns } from './turns';
import { USERS } from './workload';

interface Size {
  tenants: number;
  store: string;
}

async function forEach<R>(sizes: Size[], measure: (size: Size) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const size of sizes) results.push(await measure(size));
  return results;
}

const columnsOf = (sizes: Size[]): string[] => sizes.map(({ tenants }) => `${whole(tenants * USERS)} users`);
/** 100,000 users, if that size is run. */
const middleOf = (sizes: Size[]): Size => sizes[sizes.length >> 1]!;

interface Options {
  tenants: string[];
  only?: string[];
  cliffs: string[];
  catalogTenants: string[];
  resourceGrants: string;
  plot?: string;
}

const PARTS: Record<string, (sizes: Size[], options: Options) => Promise<void>> = {
  async catalog(_, { catalogTenants }) {
    const results = [];
    for (const tenants of catalogTenants)
      results.push(await inProcess('./catalog-checks', catalogChecks, Number(tenants)));
    table('Roles in the catalog', '', ...catalogTenants.map((tenants) => `${whole(Number(tenants))} tenants`));
    for (const name of Object.keys(results[0]!)) row(name, ...results.map((figures) => figures[name]!));
  },

  cliffs: (_, { cliffs }) => runCliffs(cliffs),

  resources: (_, { resourceGrants }) => runResources(Number(resourceGrants)),

  async checks(sizes, { plot: plotTo }) {
    table('Nanoseconds for an awaited check, and times the floor', '', ...columnsOf(sizes));
    const own = await forEach(sizes, ({ store, tenants }) => inProcess('./checks', checks, store, tenants));
    const series: Series[] = [];
    const show = (name: string, times: number[]): void => {
      series.push({ name, times });
      row(
        name,
        ...times.map(
          (time, at) =>
            `${whole(time)} (${(time / own[at]!.floor).toLocaleString('en', { maximumSignificantDigits: 3 })}×)`,
        ),
      );
    };
    show(
      'the floor: a ready Set for each user',
      own.map(({ floor }) => floor),
    );
    show(
      'cttm',
      own.map(({ cttm }) => cttm),
    );
    row(
      "cttm, each user's first check",
      ...own.map(({ first, firstFloor }) => `${whole(first)} (the floor's: ${whole(firstFloor)})`),
    );
    const asked: string[] = [];
    for (const name of Object.keys(PEERS)) {
      const results = await forEach(sizes, ({ tenants }) => inProcess('./checks', peer, name, tenants));
      show(
        name,
        results.map(({ time }) => time),
      );
      asked.push(`${name}: ${results.map((result) => whole(result.asked)).join(' / ')}`);
    }
    console.log(`\nEvery answer was the expected one. Questions asked of ${asked.join('; ')}.`);
    if (plotTo)
      writeFileSync(
        plotTo,
        plot(
          sizes.map(({ tenants }) => tenants * USERS),
          series,
        ),
      );
  },

  async turns(sizes) {
    const { tenants } = middleOf(sizes);
    table(
      `In turns in one process, at ${columnsOf([middleOf(sizes)])[0]}`,
      '',
      'ns',
      'against CASL',
      'against the floor',
    );
    for (const [name, { cttm, others }] of Object.entries(await inProcess('./turns', inTurns, tenants))) {
      const against = [others.CASL, others.floor].map((each) =>
        each ? `${each.ratio.toFixed(2)} × ${whole(each.time)} ns` : '',
      );
      row(name, whole(cttm), ...against);
    }
  },

  async opening(sizes) {
    table('Opening the embedded store', '', ...columnsOf(sizes));
    const results = await forEach(sizes, ({ store }) => inProcess('./store', opening, store));
    row('seconds', ...results.map(({ seconds }) => seconds.toFixed(2)));
    row('MB on the heap and in typed arrays', ...results.map(({ heldMb }) => whole(heldMb)));
    row('MB resident', ...results.map(({ residentMb }) => whole(residentMb)));
  },

  async 'on-demand'(sizes) {
    const rows: Record<string, (figures: OnDemandFigures) => string> = {
      'first answer after `openAuthority`, ms': ({ firstMs }) => whole(firstMs),
      'MB resident then': ({ firstRssMb }) => whole(firstRssMb),
      '`cttm check`, from start to end, ms': ({ commandMs }) => whole(commandMs),
      'a check on tenants that are not held, p50 and p95, ms': ({ coldMs }) =>
        [0.5, 0.95].map((share) => percentile(coldMs, share).toFixed(1)).join(' and '),
      'a check on held tenants, ns': ({ heldNs, allHeldNs }) =>
        whole(heldNs) + (allHeldNs ? ` (${whole(allHeldNs)} without \`onDemand\`)` : ''),
      'MB held and resident after up to 4,000 tenants': ({ fullMb, fullRssMb }) =>
        `${whole(fullMb)} and ${whole(fullRssMb)}`,
    };
    for (const kind of ['folder', 'mongo'] as const) {
      table(`Tenants on demand, on ${kind === 'mongo' ? 'MongoDB' : 'a folder'}`, '', ...columnsOf(sizes));
      const results = await forEach(sizes, ({ tenants }) => timeOnDemand(kind, tenants));
      for (const [name, show] of Object.entries(rows)) row(name, ...results.map(show));
    }
  },

  async changes(sizes) {
    table('Changes on the embedded store', '', ...columnsOf(sizes));
    const results = await forEach(sizes, ({ store, tenants }) =>
      inProcess('./checks', checksUnderChange, store, tenants),
    );
    row(
      'speed of checks while changes land',
      ...results.map((each) => `${percent(each.share)} at ${whole(each.changesPerSecond)} a second`),
    );
    for (const callers of [1, 64]) {
      const rates = await forEach(sizes, ({ store, tenants }) =>
        inProcess('./store', writing, store, tenants, callers),
      );
      row(`durable changes a second, ${callers} at a time`, ...rates.map(whole));
    }
  },

  async routes(sizes) {
    table(`A guarded route, at ${columnsOf([middleOf(sizes)])[0]}`, '', 'requests a second, unguarded', 'guarded');
    for (const [guard, { open, share }] of Object.entries(await inProcess('./routes', routes, middleOf(sizes).store))) {
      row(guard, whole(open), percent(share));
    }
  },

  async 'signed-in'() {
    table('A route for a user signed in by SAML, on MongoDB', '', 'requests a second', 'share');
    const rates = await inProcess('./signed-in', signedIn);
    for (const [at, { rate, share }] of rates.entries())
      row(at === 0 ? "the host's session alone" : 'guarded', whole(rate), percent(share));
  },

  async evaluations() {
    table('Evaluations', '', 'requests a second', 'share');
    for (const [name, { rate, share }] of Object.entries(await inProcess('./evaluations', evaluations)))
      row(name, whole(rate), percent(share));
  },

  async everywhere() {
    table('`everywhere` on MongoDB, with three other processes', '', 'p50, ms', 'p95, ms');
    for (const [name, { p50, p95 }] of Object.entries(await inProcess('./everywhere', everywhere)))
      row(name, p50.toFixed(1), p95.toFixed(1));
  },

  async hostile() {
    const columns = ['its answers', 'seconds', "the other's slowest change, ms", 'longest stall, ms'];
    table('One tenant at its worst beside another, with a 512 MB heap', '', ...columns);
    for (const shape of Object.keys(SHAPES).filter((name) => name.includes(process.env.SHAPE ?? ''))) {
      const { answers, seconds, slowestChangeMs, longestStallMs } = await inProcessWithHeap(
        512,
        './hostile',
        hostile,
        shape,
      );
      row(shape, answers, seconds.toFixed(1), whole(slowestChangeMs), whole(longestStallMs));
    }
  },

  async stalls(sizes) {
    table('Requests of one tenant with 100,000 users', '', 'seconds', 'longest stall, ms');
    await inProcess('./stalls', addLargeTenant, middleOf(sizes).store);
    for (const { request, seconds, longestStallMs } of await inProcess('./stalls', stalls, middleOf(sizes).store)) {
      row(request, seconds.toFixed(2), whole(longestStallMs));
    }
  },

  async release(sizes) {
    table('A release of the catalog that adds a permission to a role', '', 'seconds', 'longest stall, ms');
    for (const { store, tenants } of sizes) {
      const { seconds, longestStallMs } = await inProcess('./release', catalogRelease, store);
      row(`${whole(tenants)} tenants`, seconds.toFixed(2), whole(longestStallMs));
    }
  },
};

/** These make their own policies. */
const WITHOUT_STORES = [
  'catalog',
  'cliffs',
  'resources',
  'turns',
  'on-demand',
  'signed-in',
  'evaluations',
  'everywhere',
  'hostile',
];

async function main(): Promise<void> {
  const command = new Command('npm run bench --')
    .option('--tenants <counts...>', 'the sizes, each of 4 tenants or more', ['10', '1000', '10000'])
    .addOption(new Option('--only <parts...>', 'the parts to run').choices(Object.keys(PARTS)))
    .option('--catalog-tenants <counts...>', 'the sizes of the part `catalog`', ['4000', '40000'])
    .addOption(
      new Option('--resource-grants <count>', 'the smaller size of the part `resources`')
        .choices(['1000', '10000'])
        .default('10000'),
    )
    .addOption(new Option('--cliffs <rows...>', 'the rows of the part `cliffs`').choices(CLIFFS).default(CLIFFS, 'all'))
    .option('--plot <file>', 'write the plot of the checks to this SVG file')
    .parse();
  const options = command.opts<Options>();
  const counts = options.tenants.map(Number);
  if (![...counts, ...options.catalogTenants.map(Number)].every((count) => Number.isInteger(count) && count >= 4))
    command.error('Each size must be a whole number of 4 or more.');

  const peers = join(__dirname, 'peers');
  if (!existsSync(join(peers, 'node_modules')))
    execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: peers, stdio: ['ignore', 2, 2] });
  console.log(`Node.js ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${whole(totalmem() / 2 ** 30)} GiB`);

  const folder = mkdtempSync(join(tmpdir(), 'cttm-bench-'));
  try {
    const sizes = counts.map((tenants, at) => ({ tenants, store: join(folder, String(at)) }));
    const parts = options.only ?? Object.keys(PARTS);
    if (parts.some((part) => !WITHOUT_STORES.includes(part)))
      await forEach(sizes, ({ store, tenants }) => inProcess('./store', fill, store, tenants));
    for (const part of parts) await PARTS[part]!(sizes, options);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main();
