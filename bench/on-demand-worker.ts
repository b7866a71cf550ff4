// One app process of bench/on-demand.ts.
import { type Authority, openAuthority } from 'cttm';
import type { Question } from './questions';
import { usedMb } from './timing';
import { permissionName, userName } from './workload';

export interface Figures {
  firstMs: number;
  firstRssMb: number;
  coldMs: number[];
  heldNs: number;
  /** What the visits have added to the heap and to typed arrays, and all that is then resident. */
  fullMb: number;
  fullRssMb: number;
}

const CALLERS = 16;

async function timed(authority: Authority, { user, permission, allowed }: Question): Promise<number> {
  const began = performance.now();
  if ((await authority.check(user, permission)) !== allowed) throw new Error(`Wrong for ${user} and ${permission}.`);
  return performance.now() - began;
}

/** Of the quickest round, since the first ones make the roles' tables. */
async function heldNs(authority: Authority, questions: Question[]): Promise<number> {
  let quickest = Infinity;
  for (let round = 0; round < 300; round++) {
    const began = performance.now();
    for (const { user, permission } of questions) await authority.check(user, permission);
    quickest = Math.min(quickest, performance.now() - began);
  }
  return (1e6 * quickest) / questions.length;
}

export async function onDemand(store: string, [first, ...others]: Question[], visits: number): Promise<Figures> {
  const began = performance.now();
  const authority = await openAuthority({ store, onDemand: true });
  await timed(authority, first!);
  const [firstMs, firstRssMb, emptyMb] = [performance.now() - began, process.memoryUsage.rss() / 1e6, usedMb()];
  const coldMs: number[] = [];
  for (const question of others) coldMs.push(await timed(authority, question));
  const held = await heldNs(authority, others);

  let next = 0;
  async function visit(): Promise<void> {
    for (let at = next++; at < visits; at = next++) await authority.check(userName(at, 0), permissionName(at, 0));
  }
  await Promise.all(Array.from({ length: CALLERS }, visit));
  const [fullMb, fullRssMb] = [usedMb() - emptyMb, process.memoryUsage.rss() / 1e6];
  await authority.close();
  return { firstMs, firstRssMb, coldMs, heldNs: held, fullMb, fullRssMb };
}

export async function withAllHeld(store: string, questions: Question[]): Promise<number> {
  const authority = await openAuthority({ store });
  return heldNs(authority, questions).finally(() => authority.close());
}
