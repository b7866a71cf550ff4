import type { OperatorSso } from '../../federation/operator';
import { optionsOf, readSso, type SsoOptions } from '../../federation/options';
import { unseal } from '../../federation/secrets';
import { secretPurpose, type Sso } from '../../federation/settings';
import { warningsOf } from '../../federation/warnings';
import type { Caller } from '../../policy/decisions/callers';
import type { SsoFact } from '../../policy/facts/facts';
import type { Context } from '../../policy/rules/context';
import { removeSso, setSso } from '../../policy/rules/sso';
import type { View } from '../../policy/facts/view';
import { inOneStep } from '../../base/work';
import type { Engine } from '../engine';
import type { Acting, ChangeRequest } from '../requests';

export function ssoOf(view: View, tenant: string): Sso | undefined {
  const name = view.tenant(tenant)?.name;
  return name === undefined ? undefined : (view.find({ kind: 'sso', tenant: name }) as Sso | undefined);
}

/** The options of `configureSso` that give a fact again, as plain JSON with no secret. */
export function ssoOptionsOf(fact: SsoFact): SsoOptions & { saml?: { metadata: string } } {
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

/** Checks the options of `configureSso` at once, and gives the step of a plan that sets them. */
export function ssoStep(
  operator: OperatorSso,
  caller: Caller | 'operator',
  tenant: string,
  options: unknown,
): (context: Context) => Sso {
  const wanted = readSso(options, tenant, operator);
  return (context) => {
    const sso = withStoredSecret(wanted, ssoOf(context.draft, tenant), operator);
    setSso(context, sso, caller);
    return sso;
  };
}

/** The change that `configureSso` makes. Ask for `warnings` once it is committed. */
export function ssoChange(
  { settings }: Engine,
  acting: Acting,
  tenant: string,
  options: unknown,
): { request: ChangeRequest & { tenant: string }; warnings(): string[] } {
  const step = ssoStep(settings.sso, acting.caller, tenant, options);
  let sso: Sso | undefined;
  const plan: ChangeRequest['plan'] = (context) => inOneStep(() => void (sso = step(context)));
  return {
    request: { ...acting, action: 'configureSso', tenant, plan },
    warnings: () => (sso ? warningsOf(sso, settings.sso, settings.now()) : []),
  };
}

export function ssoRemoval(acting: Acting, tenant: string): ChangeRequest & { tenant: string } {
  const plan: ChangeRequest['plan'] = (context) => inOneStep(() => removeSso(context, tenant, acting.caller));
  return { ...acting, action: 'removeSso', tenant, plan };
}
