import { endSessions } from '../sessions';
import { forgetUse, useOnce } from '../pending';
import type { Logout } from '../../../federation/identity';
import { countSuccess } from './attempt-counts';
import type { Exchange } from './site';

/** Does what a provider's verified logout asks, once. */
export async function obeyLogout(exchange: Exchange, logout: Logout): Promise<void> {
  const { engine } = exchange.site;
  await useOnce(engine, exchange, logout.id);
  try {
    await endSessions(engine, exchange, logout);
  } catch (error) {
    // The provider may try again, and must not then be told of a replay while the sessions live.
    await forgetUse(engine, exchange, logout.id);
    throw error;
  }
  // All back-channel logouts come from one address, which the limit on attempts would soon stop.
  await countSuccess(exchange).catch(engine.events.report);
}
