import { CttmError } from '../../base/errors';
import { type Authority, parseName } from '../../index';
import { kindOf, readName, sameName } from '../../policy/facts/names';
import { nameInWords } from '../../policy/kinds/words';
import type { ListedGrant } from '../../policy/shown/grants';
import { OBSTACLES } from '../chain';
import { withResource } from '../input';
import { EXIT } from '../output';
import { requireName } from '../stores';
import { type ChangeOptions, makeChange, NEVER, runChange } from './changing';

interface Ends {
  what: string;
  to: string;
}

function readEnds(what: string, argument: string | undefined, option: string | undefined, flag: string): Ends {
  if ((argument === undefined) === (option === undefined)) {
    throw new CttmError('invalid', `Name one user or role, after ${what} or with ${flag}.`);
  }
  return { what: readName(what, ['role', 'permission']), to: readName(argument ?? option, ['user', 'role']) };
}

/** Only the owner of a role makes its members. Across a trust either tenant might be meant. */
function issuerOf({ what, to }: Ends, given: string | undefined): string {
  const [provider, consumer] = [parseName(what).tenant, parseName(to).tenant];
  const isMembership = kindOf(what) === 'role' && kindOf(to) === 'user';
  if (given !== undefined || isMembership || sameName(provider, consumer)) return given ?? provider;
  throw new CttmError(
    'invalid',
    `This grant rests on a trust, so say who issues it: --tenant ${provider} under alpha or beta, or --tenant ${consumer} under gamma.`,
  );
}

/** At most two, since each of the two tenants may have issued one. */
async function grantsBetween(authority: Authority, tenant: string, ends: Ends): Promise<ListedGrant[]> {
  return (await authority.tenant(tenant).grants(ends)).items;
}

export async function grant(
  given: string,
  argument: string | undefined,
  options: ChangeOptions & { to?: string; on?: string; expires?: string; when?: string },
): Promise<void> {
  const what = withResource(given, options.on);
  const ends = readEnds(what, argument, options.to, '--to');
  const [issuer, { expires, when }] = [issuerOf(ends, options.tenant), options];
  await runChange(options, async (authority) => {
    const find = async (): Promise<ListedGrant | undefined> =>
      (await grantsBetween(authority, issuer, ends)).find((each) => sameName(each.issuer, issuer));
    // Granting again would lift the expiry. That of a sign-in rule goes, since the grant is now made by hand.
    const old = await find();
    const expiresAt = expires === NEVER ? undefined : (expires ?? (old?.byRule ? undefined : old?.expiresAt));
    const terms = { to: ends.to, expiresAt, when };
    const applied = await makeChange(authority, issuer, (tenant) => tenant.grant(what, terms), options);
    const obstacle = !options.dryRun && (await find())?.obstacle;
    if (obstacle) applied.notes.push(`It is not in force: ${OBSTACLES[obstacle]}.`);
    return applied;
  });
}

export async function revoke(
  given: string,
  argument: string | undefined,
  options: ChangeOptions & { from?: string; on?: string },
): Promise<void> {
  const what = withResource(given, options.on);
  const ends = readEnds(what, argument, options.from, '--from');
  const issuer = issuerOf(ends, options.tenant);
  const { changed } = await runChange(options, async (authority) => {
    for (const name of [what, ends.to]) await requireName(authority, name);
    const applied = await makeChange(authority, issuer, (tenant) => tenant.revoke(what, { from: ends.to }), options);
    if (!applied.changed) applied.notes.push(`${issuer} has not granted ${nameInWords(what)} to ${ends.to}.`);
    for (const other of await grantsBetween(authority, issuer, ends)) {
      if (!sameName(other.issuer, issuer)) applied.notes.push(`The same grant by ${other.issuer} stays.`);
    }
    return applied;
  });
  if (!changed) process.exitCode = EXIT.no;
}
