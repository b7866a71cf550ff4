import type { Authority } from 'cttm';
import { engineOf } from '../../support/engine';

export const numbered = (stem: string, length: number) => Array.from({ length }, (_, at) => `${stem}${at}`);

export const isHeld = (authority: Authority, tenant: string) => !engineOf(authority).view.gaps?.lacks(tenant);

/** Notes each read of partitions from now on. */
export function noteLoads(authority: Authority) {
  const { store } = engineOf(authority);
  const [reads, load] = [[] as string[][], store.loadPartitions!.bind(store)];
  store.loadPartitions = (names) => {
    reads.push([...names]);
    return load(names);
  };
  return reads;
}

/** Pushes every tenant out that nothing keeps, in an authority with little room. */
export async function crowdOut(authority: Authority) {
  for (const tenant of numbered('nobody', 4)) await authority.check(`u@${tenant}`, `p%${tenant}`);
}
