import { CttmError, openAuthority } from 'cttm';
import { mongo } from 'mongoose';
import { withDatabase } from '../servers/mongo';
import { median } from '../timing';
import { range } from '../workload';
import { projectId, READ, type Route, userOf } from './workload';

export interface FilterFigures {
  firstMs: number;
  warmMs: number;
  /** Each as often as it has an `$in`. */
  fields: string[];
  usesIndex: boolean;
  found: number;
  examined: number;
  queryMs: number;
}

/** One document in each project, and the reader may see one project in four. Nothing if the filter is refused as too large. */
export async function timeFilter(
  store: string,
  url: string,
  route: Route,
  grants: number,
): Promise<FilterFigures | undefined> {
  const authority = await openAuthority({ store });
  const access = await authority.accessOf(userOf('wide', route));
  let filter = {};
  const times: number[] = [];
  try {
    while (times.length < 6) {
      const started = performance.now();
      filter = access.filter(READ);
      times.push(performance.now() - started);
    }
  } catch (error) {
    if (error instanceof CttmError && error.code === 'limit') return undefined;
    throw error;
  } finally {
    await authority.close();
  }
  const [firstMs, ...laterMs] = times;
  const fields = [...JSON.stringify(filter).matchAll(/"(\w+)":\{"\$in"/g)].map(([, field]) => field!);

  return withDatabase(url, async (db) => {
    const docs = db.collection('docs');
    await docs.insertMany(
      range(4 * grants).map((at) => ({ tenant: 'acme', projectId: new mongo.ObjectId(projectId(at)) })),
    );
    await docs.createIndex({ tenant: 1, projectId: 1 });
    const { queryPlanner, executionStats } = await docs.find(filter).explain('executionStats');
    const { nReturned: found, totalDocsExamined: examined, executionTimeMillis: queryMs } = executionStats;
    if (found !== grants) throw new Error('Wrong answer.');
    const usesIndex = JSON.stringify(queryPlanner.winningPlan).includes('IXSCAN');
    return { firstMs: firstMs!, warmMs: median(laterMs), fields, usesIndex, found, examined, queryMs };
  });
}
