import type { Events } from '../../base/events';
import type { Pace } from '../../base/work';
import { Budget } from '../../engine/work/budget';
import { paceOf } from '../../engine/work/pacer';
import type { Json } from '../../scim/schemas';
import { ListWriter, writeJson } from '../../scim/write-json';
import { throttle } from '../callers/throttle';
import { engineOf } from '../engine-of';
import { Directory, type Found } from './directory';
import { provisionerOf } from './keys';
import { readScimSettings, scimUrl } from './options';

export type { Directory, Found };
export type { ScimRouterOptions } from './options';

/** What the SCIM router may ask of an authority. */
export interface ScimService {
  events: Events;
  /** Gives nothing unless the key is a current SCIM key of the tenant. `origin` is used where no `baseUrl` is set. */
  callBy(tenant: string, key: string | undefined, origin: string): Promise<ScimCall | undefined>;
}

/** One request of a tenant's SCIM client. */
export interface ScimCall {
  directory: Directory;
  /** The tenant's SCIM URL. */
  base: string;
  pace: Pace;
  /** Counts the request, and serves it in its tenant's turn. `prepare` reads the input, and gives the work that answers. */
  inTurn(kind: { isChange: boolean; isUpload: boolean }, prepare: () => Promise<() => Promise<void>>): Promise<void>;
  textOf(body: Json): Promise<Buffer[]>;
  textOfList(list: Json, more: NonNullable<Found['more']>): AsyncIterable<Buffer | string>;
}

/** A part is read only once the client has taken the one before. */
async function* textOfList(
  list: Json,
  more: NonNullable<Found['more']>,
  first: Budget,
): AsyncIterable<Buffer | string> {
  const writer = new ListWriter();
  async function* textOfPart(resources: Json[], budget: Budget): AsyncIterable<Buffer> {
    const handBack = budget.mark();
    try {
      yield* await paceOf(budget)(writer.add(resources));
    } finally {
      handBack();
    }
  }
  yield writer.start(list);
  yield* textOfPart(list.Resources as Json[], first);
  for await (const { resources, budget } of more) yield* textOfPart(resources, budget);
  yield writer.end();
}

export function scimServiceOf(authority: object, options: unknown): ScimService {
  const engine = engineOf(authority);
  const { baseUrl, quotas, rateLimits } = readScimSettings(engine, options);
  // Its own allowance, so that a large import never keeps an admin from revoking its key.
  const inTurn = throttle(engine, rateLimits, 'SCIM ');

  return {
    events: engine.events,
    async callBy(written, key, origin) {
      const provisioner = await provisionerOf(engine, written, key);
      if (!provisioner) return undefined;
      const { tenant } = provisioner;
      const base = scimUrl(baseUrl ?? origin, tenant);
      const budget = new Budget(tenant, true);
      const pace = paceOf(budget);
      return {
        directory: new Directory(engine, { ...provisioner, base, quotas, budget }),
        base,
        pace,
        inTurn: (kind, prepare) => inTurn({ ...kind, spender: tenant, budget }, prepare),
        textOf: (body) => pace(writeJson(body)),
        textOfList: (list, more) => textOfList(list, more, budget),
      };
    },
  };
}
