// The longest stall of the event loop while a store alone takes one very large entry, and reads it back.
// npm run build && npx tsx bench/large-entries.ts
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { EMPTY_LOG } from '../dist/src/policy/facts/entries';
import type { Fact } from '../dist/src/policy/facts/facts';
import { openStore } from '../dist/src/stores/open';
import { isSettled, MongoServer } from './servers/mongo';

const many = (length: number, factAt: (at: number) => Fact): Fact[] => Array.from({ length }, (_, at) => factAt(at));
const withText = (at: number, length: number): Fact => ({
  kind: 'sso',
  tenant: `T${at}`,
  roleRules: [],
  settings: { text: 'é'.repeat(length) },
});

const SHAPES: Record<string, () => Fact[]> = {
  '200,000 grants': () =>
    many(200_000, (at) => ({ kind: 'grant', what: `p${at % 400}%BIG`, to: `u${at}@BIG`, issuer: 'BIG' })),
  '2,000 facts of 30,000 characters': () => many(2_000, (at) => withText(at, 30_000)),
  '60 facts of 1 million characters': () => many(60, (at) => withText(at, 1_000_000)),
  '20 facts of 3 million characters': () => many(20, (at) => withText(at, 3_000_000)),
};

async function stallOf(task: () => Promise<unknown>): Promise<string> {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await sleep(20);
  await task();
  await sleep(20);
  delay.disable();
  return `${(delay.max / 1e6).toFixed(0)} ms`;
}

async function measure(where: string, facts: Fact[], hasSettled: () => Promise<boolean>): Promise<string> {
  const effects = facts.map((after) => ({ after }));
  const entry = { revision: 1, id: randomUUID(), previous: '', at: 0, action: 'apply', tenants: ['big'], effects };
  const writer = await openStore({ store: where }, console.error);
  const writing = await stallOf(async () => {
    await writer.append([entry]);
    while (!(await hasSettled())) await sleep(500);
    await writer.close();
  });
  const reader = await openStore({ store: where }, console.error);
  const reading = await stallOf(() => reader.readAfter(EMPTY_LOG));
  await reader.close();
  return `${writing} writing and settling, ${reading} reading`;
}

async function main(): Promise<void> {
  const [mongo, root] = [new MongoServer(), mkdtempSync(join(tmpdir(), 'cttm-bench-'))];
  try {
    await mongo.start();
    for (const [shape, facts] of Object.entries(SHAPES)) {
      // A folder settles before it closes.
      console.log(`${shape}, in a folder: ${await measure(join(root, shape), facts(), async () => true)}`);
      const url = mongo.freshUrl();
      console.log(`${shape}, in MongoDB: ${await measure(url, facts(), () => isSettled(url))}`);
    }
  } finally {
    await mongo.remove();
    rmSync(root, { recursive: true, force: true });
  }
}

void main();
