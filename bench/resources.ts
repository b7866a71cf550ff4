// The part `resources`: roles on a resource, at one size and at ten times that.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rounded, row, table, whole } from './report';
import { type FilterFigures, timeFilter } from './resources/filter';
import { fillReaders, type HasFigures, timeHas } from './resources/has';
import { fillGrants, GRANTED } from './resources/many-grants';
import { timeSharing } from './resources/sharing';
import type { Route } from './resources/workload';
import { MongoServer } from './servers/mongo';
import { opening } from './store';
import { inProcess } from './task';

const tenfold = (size: number): number[] => [size, 10 * size];

async function inFolder<T>(use: (store: string) => Promise<T>): Promise<T> {
  const store = mkdtempSync(join(tmpdir(), 'cttm-bench-'));
  return use(store).finally(() => rmSync(store, { recursive: true, force: true }));
}

function against(peer: string): (figures: HasFigures) => string {
  return ({ warm }) => {
    const other = warm.others[peer];
    return other ? `${other.ratio.toPrecision(3)} × ${whole(other.time)} ns` : 'not run';
  };
}

const HAS_ROWS: Record<string, (figures: HasFigures) => string> = {
  '`has`, ns': ({ warm }) => whole(warm.cttm),
  'against a user with two grants': against('two'),
  'against CASL': against('CASL'),
  'against casbin': against('casbin'),
  'the first `accessOf` and `has` of a process, ms': ({ firstMs }) => rounded(firstMs),
  'its first 1,000, ns each': ({ firstPassNs }) => whole(firstPassNs),
  'the first 1,000 after a grant, times warm': ({ timesAfterChange }) => rounded(timesAfterChange),
};

const FILTER_ROWS: Record<string, (figures: FilterFigures) => string> = {
  '`filter`, first and later, ms': ({ firstMs, warmMs }) => `${rounded(firstMs)} and ${rounded(warmMs)}`,
  'its `$in`s': ({ fields }) => fields.join(', '),
  'on MongoDB': ({ usesIndex, found, examined, queryMs }) =>
    `${usesIndex ? 'an' : 'no'} index, ${whole(examined)} read for ${whole(found)}, ${whole(queryMs)} ms`,
};

async function readers(server: MongoServer, route: Route, sizes: number[]): Promise<void> {
  const has: HasFigures[] = [];
  const filters: (FilterFigures | undefined)[] = [];
  for (const grants of sizes) {
    await inFolder(async (store) => {
      await inProcess('./resources/has', fillReaders, store, route, grants);
      filters.push(await inProcess('./resources/filter', timeFilter, store, server.freshUrl(), route, grants));
      has.push(await inProcess('./resources/has', timeHas, store, route, grants));
    });
  }
  const title = `A user with grants on resources, ${route === 'direct' ? 'directly' : "by a partner's role"}`;
  table(title, '', ...sizes.map((grants) => `${whole(grants)} grants`));
  for (const [name, show] of Object.entries(HAS_ROWS)) row(name, ...has.map(show));
  for (const [name, show] of Object.entries(FILTER_ROWS)) {
    row(name, ...filters.map((figures) => (figures ? show(figures) : 'refused: `limit`')));
  }
}

async function sharing(sizes: number[]): Promise<void> {
  table('Sharing with one partner, one call at a time', '', 'MB written', 'the first calls, µs', 'the last calls, µs');
  for (const projects of sizes) {
    const { mb, firstUs, lastUs } = await inFolder((store) =>
      inProcess('./resources/sharing', timeSharing, store, projects),
    );
    row(`${whole(projects)} projects`, rounded(mb), whole(firstUs), whole(lastUs));
  }
}

async function manyGrants(sizes: number[]): Promise<void> {
  table('Opening many grants: seconds, and MB held', '', ...sizes.map((grants) => `${whole(grants)} grants`));
  for (const shape of Object.keys(GRANTED) as (keyof typeof GRANTED)[]) {
    const cells: string[] = [];
    for (const grants of sizes) {
      const { seconds, heldMb } = await inFolder(async (store) => {
        await inProcess('./resources/many-grants', fillGrants, store, shape, grants);
        return inProcess('./store', opening, store);
      });
      cells.push(`${seconds.toFixed(2)} s, ${whole(heldMb)} MB`);
    }
    row(shape, ...cells);
  }
}

/** `grants` is what one user has at the smaller size. The other sizes follow from it. */
export async function runResources(grants: number): Promise<void> {
  const server = new MongoServer();
  await server.start();
  try {
    for (const route of ['direct', 'partner'] as const) await readers(server, route, tenfold(grants));
  } finally {
    await server.remove();
  }
  await sharing(tenfold(grants / 5));
  await manyGrants(tenfold(10 * grants));
}
