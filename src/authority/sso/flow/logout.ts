import { CttmError } from '../../../base/errors';
import { SignInFailure } from '../../../federation/failure';
import type { Outgoing } from '../../../federation/saml/outgoing';
import { providerIdOf } from '../../../federation/settings';
import { tenantOf } from '../../../policy/facts/names';
import { recordFailure } from '../diagnostics';
import { keepLogout } from '../pending';
import { newToken } from '../records';
import { realmOf } from '../sign-in';
import type { SignedIn } from '../signed-in';
import { protocolOf } from './protocols';
import type { Site } from './site';

/** Where the browser goes next: to the provider, or back to the app. A logout is incomplete if the provider's session may live on. */
export type AfterLogout = { toProvider: Outgoing } | { returnTo: string; isComplete: boolean };

/** Once a sign-in has ended here, asks the provider to end its own session, if it takes such a request. */
export async function signOutAtProvider(
  site: Site,
  ended: SignedIn | undefined,
  returnTo: string,
): Promise<AfterLogout> {
  const { engine } = site;
  const back = { returnTo, isComplete: true };
  const realm = ended && (await engine.peek((view) => realmOf(view, tenantOf(ended.user))));
  if (!realm || ended.logout?.providerId !== providerIdOf(realm.sso.settings) || realm.tenant.born > ended.born) {
    return back;
  }
  const id = `_${newToken()}`;
  try {
    const request = await (await protocolOf(realm)).logoutRequest(site, realm, id, ended.logout);
    if (!request) return back;
    await keepLogout(engine, realm, id, returnTo);
    return { toProvider: request };
  } catch (error) {
    if (error instanceof SignInFailure) await recordFailure(engine, realm.tenant, error);
    else if (!(error instanceof CttmError && error.code === 'unavailable')) throw error;
    return { returnTo, isComplete: false };
  }
}
