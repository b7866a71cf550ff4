import { z } from 'zod';
import { Pacer } from '../../../src/engine/work/pacer';
import type { Change } from '../../../src/authority/tenant/changes';
import { inBatch } from '../../../src/base/errors';
import type { Work } from '../../../src/base/work';
import { validate } from '../input';
import { type Route, route } from '../route';
import { changed } from '../schemas/answers';
import { batch, change } from '../schemas/changes';

function* readBatch(written: unknown[]): Work<Change[]> {
  for (const [index, each] of written.entries()) {
    try {
      validate(change, each, 'the change');
    } catch (error) {
      throw inBatch(error, index, written.length);
    }
    // A long list is many steps' work.
    const items = Object.values(each as object).flat().length;
    for (let steps = items; steps > 0; steps -= 32) yield;
  }
  return written as Change[];
}

export const batchRoutes: Route[] = [
  route({
    id: 'applyChanges',
    summary: 'Make several changes in order, all or none',
    method: 'POST',
    path: '/tenants/:tenant/changes',
    body: z.strictObject({ changes: batch }),
    response: changed,
    handle: async ({ tenant, body, budget }) => tenant.apply(await new Pacer(budget).run(readBatch(body.changes))),
  }),
];
