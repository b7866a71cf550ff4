import { gzipSync } from 'node:zlib';
import type { Change } from 'cttm';

/** A request of tenant A's admin, below `/tenants/A`. */
export interface Ask {
  method: string;
  path: string;
  body?: string | Uint8Array;
  headers?: Record<string, string>;
  /** Hangs up before the end of the body. */
  isCutOff?: boolean;
  /** Uses the key that is limited to `r#A`. */
  isLimited?: boolean;
}

export interface Shape {
  /** What A has to begin with. */
  policy?(): Change[];
  /** Sent all at once. */
  asks(): Ask[];
  /** Sent again and again until those are answered. */
  meanwhile?(count: number): Ask;
  pauseMs?: number;
  quotas?: { names: number };
}

const times = <T>(count: number, make: (at: number) => T | T[]): T[] =>
  Array.from({ length: count }, (_, at) => make(at)).flat() as T[];
const create = (name: string): Change => ({ op: 'create', name });
const grant = (what: string, to: string): Change => ({ op: 'grant', what, to });
const send = (method: string, path: string, body?: unknown): Ask => ({ method, path, body: JSON.stringify(body) });

const permissions = (count: number): Change[] => times(count, (at) => [create(`p${at}%A`), grant(`p${at}%A`, 'r#A')]);
const members = (count: number): Change[] => times(count, (at) => [create(`u${at}@A`), grant('r#A', `u${at}@A`)]);
const newUser = (count: number): Ask => send('PUT', `/users/new${count}`);
const fileOf = (users: number): object => ({ version: 1, tenants: { A: { users: times(users, (at) => `u${at}`) } } });
const evaluations = (count: number, more: object = {}): object => ({
  subject: { type: 'user', id: 'admin' },
  resource: { type: 'tenant', id: 'A', ...more },
  evaluations: times(count, (at) => ({ action: { name: `p${at}` } })),
});

export const SHAPES: Record<string, Shape> = {
  'previews removing a permission of 2,000 roles while it creates users': {
    policy: () => [
      ...permissions(2_000),
      ...times(2_000, (at) => [
        create(`s${at}#A`),
        grant('r#A', `s${at}#A`),
        create(`u${at}@A`),
        grant(`s${at}#A`, `u${at}@A`),
      ]),
    ],
    asks: () => [send('DELETE', '/permissions/p0?dryRun')],
    meanwhile: newUser,
    pauseMs: 200,
  },
  'previews deleting itself, with 3,000 users who hold 3,001 permissions': {
    policy: () => [
      ...permissions(3_000),
      ...members(3_000),
      ...times(3_000, (at) => [create(`own${at}%A`), grant(`own${at}%A`, `u${at}@A`)]),
    ],
    asks: () => [send('DELETE', '?dryRun')],
  },
  'puts four files of 1.9 million users, with a quota of 1,000 names': {
    quotas: { names: 1_000 },
    asks: () => Array<Ask>(4).fill(send('PUT', '/policy', fileOf(1_900_000))),
  },
  'has four compressed uploads cut off, and then makes a change': {
    asks: () => [
      ...Array<Ask>(4).fill({
        method: 'POST',
        path: '/changes',
        body: gzipSync('{}'),
        headers: { 'content-encoding': 'gzip' },
        isCutOff: true,
      }),
      send('POST', '/changes', { changes: members(1_000) }),
    ],
  },
  'asks 40 evaluations with a limited key, on a role with 50,000 permissions': {
    policy: () => permissions(50_000),
    asks: () => times(40, () => ({ ...send('POST', '/access/v1/evaluations', evaluations(40)), isLimited: true })),
  },
  'adds 2,000 roles between 2,000 seniors and 2,000 juniors': {
    policy: () => [
      create('low#A'),
      ...times(2_000, (at) => [
        create(`s${at}#A`),
        grant('r#A', `s${at}#A`),
        create(`j${at}#A`),
        grant(`j${at}#A`, 'low#A'),
      ]),
    ],
    asks: () => [
      send('POST', '/changes', {
        changes: times(2_000, (at) => [create(`m${at}#A`), grant(`m${at}#A`, 'r#A'), grant('low#A', `m${at}#A`)]),
      }),
    ],
  },
  'puts a file of 100,000 users': { asks: () => [send('PUT', '/policy', fileOf(100_000))] },
  'deletes itself, with 100,000 members': { policy: () => members(100_000), asks: () => [send('DELETE', '')] },
  'exports 100,000 members four times while it creates users': {
    policy: () => members(100_000),
    asks: () => times(4, () => send('GET', '/policy')),
    meanwhile: newUser,
    pauseMs: 20,
  },
  'posts four bodies of 8 MB of empty lists': {
    asks: () => Array<Ask>(4).fill(send('POST', '/changes', { changes: times(2_700_000, () => [[]]) })),
  },
  'evaluates 100 conditions that each search a long list 100 times': {
    policy: () =>
      times(100, (at) => [
        create(`p${at}%A`),
        { ...grant(`p${at}%A`, 'r#A'), when: times(100, (part) => `"${at}.${part}" in resource.l`).join(' || ') },
      ]),
    asks: () =>
      times(4, () =>
        send('POST', '/access/v1/evaluations', evaluations(100, { properties: { l: times(99_000, () => 'x') } })),
      ),
  },
  "restates a declined trust with a scope of 10,000, and gives the other's admin 50,000 roles": {
    policy: () => times(50_000, (at) => create(`s${at}#A`)),
    asks: () => [send('POST', '/changes', { changes: times(50_000, (at) => grant(`s${at}#A`, 'admin@B')) })],
    meanwhile: (count) => send('PUT', '/trusts/B/gamma', { scope: times(10_000, (at) => `s${at + (count % 2)}#A`) }),
  },
};
