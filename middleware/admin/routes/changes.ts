import { z } from 'zod';
import { Pacer } from '../../../src/authority/pacer';
import { type Change, inBatch, readChange } from '../../../src/policy/rules/changes';
import { makeChange, makeChanges } from '../../../src/policy/rules/batch';
import type { Work } from '../../../src/base/work';
import { validate } from '../input';
import { type Call, type Changed, type Route, route } from '../route';
import { changed } from '../schemas/answers';
import { batch, change } from '../schemas/changes';

/** Makes or previews one change, written as in a batch. */
export function changeOne(call: Call, written: z.output<typeof change>): Promise<Changed> {
  const checked = readChange(written);
  return call.change(checked.op, (context) => makeChange(context, call.tenant, checked));
}

function* readBatch(written: unknown[]): Work<Change[]> {
  const changes: Change[] = [];
  for (const each of written) {
    try {
      changes.push(readChange(validate(change, each, 'the change')));
    } catch (error) {
      throw inBatch(error, changes.length, written.length);
    }
    // A long scope is many steps' work.
    const last = changes.at(-1);
    for (let steps = last?.op === 'trust' ? (last.scope?.length ?? 0) : 0; steps >= 0; steps -= 32) yield;
  }
  return changes;
}

export const batchRoutes: Route[] = [
  route({
    id: 'applyChanges',
    summary: 'Make several changes in order, all or none',
    method: 'POST',
    path: '/tenants/:tenant/changes',
    body: z.strictObject({ changes: batch }),
    response: changed,
    async handle(call) {
      const changes = await new Pacer().run(readBatch(call.body.changes));
      return call.change('apply', (context) => makeChanges(context, call.tenant, changes));
    },
  }),
];
