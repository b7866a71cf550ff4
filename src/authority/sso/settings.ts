import type { OperatorSso } from '../../federation/operator';
import { type Fetched, metadataSourceIn, optionsOf, readSso, type ShownSsoOptions } from '../../federation/options';
import { fetchMetadata } from '../../federation/saml/fetch-metadata';
import { unseal } from '../../federation/secrets';
import { secretPurpose, type Sso } from '../../federation/settings';
import { warningsOf } from '../../federation/warnings';
import type { Caller } from '../../policy/decisions/callers';
import type { SsoFact } from '../../policy/facts/facts';
import { readName } from '../../policy/facts/names';
import { unbindUser } from '../../policy/rules/bindings';
import { confirmDomains } from '../../policy/rules/domains';
import type { Context } from '../../policy/rules/context';
import { removeSso, setSso } from '../../policy/rules/sso';
import { isScimOn } from '../../policy/rules/scim-keys';
import { existingTenant, type View } from '../../policy/facts/view';
import { readDomains } from '../../base/domains';
import { CttmError } from '../../base/errors';
import { inOneStep, type Work } from '../../base/work';
import type { Engine } from '../../engine/engine';
import type { Acting, ChangeRequest } from '../../engine/requests';

export function ssoOf(view: View, tenant: string): Sso | undefined {
  const name = view.tenant(tenant)?.name;
  return name === undefined ? undefined : (view.find({ kind: 'sso', tenant: name }) as Sso | undefined);
}

/** The options of `configureSso` that give a fact again, as plain JSON with no secret. */
export function ssoOptionsOf(fact: SsoFact): ShownSsoOptions {
  return optionsOf(fact as Sso);
}

/** The stored secret stays if none is given, or the same again, so that repeating the settings writes nothing. */
function withStoredSecret(wanted: Sso, stored: Sso | undefined, { secretKey }: OperatorSso): Sso {
  const [oidc, earlier] = [wanted.settings.oidc, stored?.settings.oidc];
  if (!oidc || !earlier?.sealedSecret) return wanted;
  const purpose = secretPurpose(wanted.tenant, oidc);
  if (purpose !== secretPurpose(wanted.tenant, earlier)) return wanted;
  const open = (sealed: string): string | undefined => unseal(sealed, secretKey.slice(0, 1), purpose);
  if (oidc.sealedSecret && open(oidc.sealedSecret) !== open(earlier.sealedSecret)) return wanted;
  const { saml: _none, ...settings } = wanted.settings;
  return { ...wanted, settings: { ...settings, oidc: { ...oidc, sealedSecret: earlier.sealedSecret } } };
}

/**
 * The metadata at the URL that the options of `configureSso` name, if they name one. The stored copy of
 * the same will do when the fetch fails, so that rules can be edited while the provider is down.
 */
export async function metadataFor(
  engine: Engine,
  tenant: string,
  options: unknown,
  { prefersStored = false } = {},
): Promise<(Fetched & { warning?: string }) | undefined> {
  const source = metadataSourceIn(options, engine.settings.sso);
  if (!source) return undefined;
  const { url, entityId } = source;
  await engine.refresh();
  const saml = await engine.peek((view) => ssoOf(view, tenant)?.settings.saml);
  const stored = saml?.metadataUrl === url && (entityId ?? saml.entityId) === saml.entityId ? saml : undefined;
  if (stored && prefersStored) return { url, provider: stored };
  try {
    return { url, provider: await fetchMetadata(url, entityId, engine.settings.sso) };
  } catch (error) {
    if (!stored || !(error instanceof CttmError)) throw error;
    return { url, provider: stored, warning: `The last good copy of the metadata stays in use. ${error.message}` };
  }
}

/** Checks the options of `configureSso` at once, and gives the step of a plan that sets them. */
export function ssoStep(
  operator: OperatorSso,
  caller: Caller | 'operator',
  tenant: string,
  options: unknown,
  fetched: Fetched | undefined,
): (context: Context) => Work<Sso> {
  const wanted = readSso(options, tenant, operator, fetched);
  return function* (context) {
    const sso = withStoredSecret(wanted, ssoOf(context.draft, tenant), operator);
    yield* setSso(context, sso, caller);
    return sso;
  };
}

/** The change that `configureSso` makes. Ask for `warnings` once it is committed. */
export async function ssoChange(
  engine: Engine,
  acting: Acting,
  tenant: string,
  options: unknown,
): Promise<{ request: ChangeRequest & { tenant: string }; warnings(): string[] }> {
  const { settings } = engine;
  const fetched = metadataSourceIn(options, settings.sso) && (await metadataFor(engine, tenant, options));
  const step = ssoStep(settings.sso, acting.caller, tenant, options, fetched);
  let warnings: string[] = [];
  function* plan(context: Context): Work<void> {
    const { draft, moment } = context;
    const sso = yield* step(context);
    warnings = warningsOf(sso, settings.sso, moment.now, isScimOn(draft, existingTenant(draft, tenant).name, moment));
  }
  return {
    request: { ...acting, action: 'configureSso', tenant, plan },
    warnings: () => [fetched?.warning ?? [], warnings].flat(),
  };
}

export function ssoRemoval(acting: Acting, tenant: string): ChangeRequest & { tenant: string } {
  const plan: ChangeRequest['plan'] = (context) => inOneStep(() => removeSso(context, tenant, acting.caller));
  return { ...acting, action: 'removeSso', tenant, plan };
}

export function unbinding(acting: Acting, tenant: string, user: unknown): ChangeRequest & { tenant: string } {
  const name = readName(user, ['user']);
  const plan: ChangeRequest['plan'] = (context) => inOneStep(() => unbindUser(context, tenant, name, acting.caller));
  return { ...acting, action: 'unbindUser', tenant, plan };
}

export function domainsChange(acting: Acting, tenant: string, list: unknown): ChangeRequest & { tenant: string } {
  const [domains, byOperator] = [readDomains(list), acting.caller === 'operator'];
  const plan: ChangeRequest['plan'] = (context) =>
    inOneStep(() => confirmDomains(context, tenant, domains, byOperator));
  return { ...acting, action: 'confirmDomains', tenant, plan };
}
