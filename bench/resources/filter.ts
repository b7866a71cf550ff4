import { openAuthority } from 'cttm';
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

/** One document in each project, and the reader may see one project in four. */
export async function timeFilter(store: string, url: string, route: Route, grants: number): Promise<FilterFigures> {
  const authority = await openAuthority({ store });
  const access = await authority.accessOf(userOf('wide', route));
  let filter = {};
  const [firstMs, ...laterMs] = range(6).map(() => {
    const started = performance.now();
    filter = access.filter(READ);
    return performance.now() - started;
  });
  await authority.close();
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
