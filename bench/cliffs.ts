// Cases in which a cost could jump. Each file in cliffs/ is one, and exports a `cliff`.
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { rounded, row, table, whole } from './report';
import { inProcess } from './task';

/** By what each one is, with its unit. */
export type Figures = Record<string, number>;

export interface Cliff {
  /** Such as "one tenant is evicted". */
  when: string;
  /** What the sizes count, such as "tenants". */
  unit: string;
  /** The second is about ten times the first. */
  sizes: [number, number];
  /** Runs in a process of its own for each size. It throws at a wrong answer. */
  measure(size: number): Promise<Figures>;
}

export const CLIFFS = readdirSync(join(__dirname, 'cliffs')).map((file) => parse(file).name);

const cliffNamed = (name: string): Cliff => (module.require(`./cliffs/${name}`) as { cliff: Cliff }).cliff;

export function measureCliff(name: string, size: number): Promise<Figures> {
  return cliffNamed(name).measure(size);
}

export async function runCliffs(names: string[]): Promise<void> {
  table('Cliffs', 'when', '', 'smaller', 'larger');
  for (const name of names) {
    const { when, unit, sizes } = cliffNamed(name);
    const results: Figures[] = [];
    for (const size of sizes) results.push(await inProcess('./cliffs', measureCliff, name, size));
    row(when, unit, ...sizes.map(whole));
    for (const figure of Object.keys(results[0]!)) row('', figure, ...results.map((each) => rounded(each[figure]!)));
  }
}
