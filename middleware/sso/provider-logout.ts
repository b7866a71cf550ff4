import { endSessions } from '../../src/authority/sso/sessions';
import { forgetUse, useOnce } from '../../src/authority/sso/pending';
import type { Logout } from '../../src/federation/identity';
import { countSuccess } from './attempts';
import type { TenantRequest } from './tenant-request';

/** Does what a provider's verified logout asks, once. */
export async function obeyLogout(exchange: TenantRequest, logout: Logout): Promise<void> {
  const { site, req, tenant } = exchange;
  const { engine } = site;
  await useOnce(engine, exchange, logout.id);
  try {
    await endSessions(engine, exchange, logout);
  } catch (error) {
    // The provider may try again, and must not then be told of a replay while the sessions live.
    await forgetUse(engine, exchange, logout.id);
    throw error;
  }
  // All back-channel logouts come from one address, which the limit on attempts would soon stop.
  await countSuccess(site, req, tenant).catch(engine.events.report);
}
