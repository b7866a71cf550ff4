import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openAuthority } from 'cttm';
import { cpuTimeOf } from '../race';
import { median } from '../timing';
import { range } from '../workload';
import { addBuilders, viewerOf } from './workload';

/** So many calls at each end are compared. */
const COMPARED = 200;

const bytesIn = (folder: string): number =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
    (sum, file) => sum + statSync(join(folder, file)).size,
    0,
  );

export async function timeSharing(
  store: string,
  projects: number,
): Promise<{ mb: number; firstUs: number; lastUs: number }> {
  const authority = await openAuthority({ store });
  const { acme } = await addBuilders(authority);
  await authority.createTenant('warm-up');
  async function shareEach(count: number, partner: string): Promise<number[]> {
    const times: number[] = [];
    for (const project of range(count)) {
      times.push((await cpuTimeOf(() => acme.share(viewerOf(project), { with: partner }).then(() => 1))) / 1_000);
    }
    return times;
  }
  // Otherwise the first calls would be slow for want of compiled code, and hide what the last ones have gained.
  await shareEach(1_000, 'warm-up');
  const before = bytesIn(store);
  const times = await shareEach(projects, 'sparks');
  const mb = (bytesIn(store) - before) / 1e6;
  await authority.close();
  return { mb, firstUs: median(times.slice(0, COMPARED)), lastUs: median(times.slice(-COMPARED)) };
}
