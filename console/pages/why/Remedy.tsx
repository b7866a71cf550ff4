import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { getUser } from '../../api/people';
import { listGrants, listTrusts, nameExists } from '../../api/policy';
import type { Explanation, Link } from '../../api/types';
import { inWords, isReserved, kindOf, partsOf, type Resource, sameTenant, tenantOf, withResource } from '../../names';
import { hrefOf } from '../../route';
import { useTenant } from '../../shell/tenant';
import { canGrantUnder, partnerIn, sidesOf } from '../../trusts';
import { ChangeButton } from '../../ui/ChangeButton';
import { Failure } from '../../ui/parts';
import { GrantDialog } from '../grants/GrantDialog';

const MOST_ROLES = 4;

interface Question {
  user: string;
  permission: string;
  /** What was asked about. A remedy then gives no more than that. */
  on?: Resource;
}

const offer = (text: string, dialog: VNode): VNode => <ChangeButton opens={dialog}>{text}</ChangeButton>;
const lead = (text: string, href: string): VNode => (
  <a class="button" href={href}>
    {text}
  </a>
);

function forObstacle(us: string, link: Link): VNode | [] {
  const { what, obstacle, trust, issuer } = link;
  if (!obstacle) return [];
  if (obstacle === 'grant_expired' || (link.failed && link.failed === link.when)) {
    if (link.inCatalog) return <p>That condition is built into the product.</p>;
    if (issuer !== us) return <p>Ask {issuer}, which made that grant.</p>;
    return offer(
      `${obstacle === 'grant_expired' ? 'Renew' : 'Edit'} the grant of ${inWords(what)}`,
      <GrantDialog editing={link} />,
    );
  }
  if (!trust || !(obstacle.startsWith('trust_') || link.failed)) return [];
  const partner = partnerIn(trust, us);
  return lead(`Open the trust with ${partner}`, hrefOf(us, 'trusts', { partner }));
}

async function forOwnPermission(us: string, { user, permission, on }: Question): Promise<VNode[]> {
  if (!(await nameExists(us, permission))) return [];
  const { items } = await listGrants(us, { what: permission, kind: 'permission-to-role', limit: 100 });
  const roles = items
    .filter(({ to, inForce, when }) => inForce && !when && tenantOf(to) === us && !isReserved(to))
    .slice(0, MOST_ROLES)
    .map(({ to }) => withResource(to, on))
    .map((role) => offer(`Add ${partsOf(user).local} to ${inWords(role)}`, <GrantDialog what={role} to={user} />));
  if (sameTenant(tenantOf(user), us) && !on)
    return [...roles, offer('Give just this permission', <GrantDialog what={permission} to={user} />)];
  return roles.length > 0 ? roles : [offer('Give this permission to a role first', <GrantDialog what={permission} />)];
}

async function forPartnersPermission(us: string, { user, permission }: Question): Promise<VNode[]> {
  const partner = tenantOf(permission);
  const { items } = await listTrusts(us, { partner });
  const across = items
    .filter((each) => canGrantUnder(each, us))
    .map(sidesOf)
    .find(({ consumer }) => consumer === us);
  if (!across) return [<p>Only {partner} can give this. Ask its admin.</p>];
  return [
    offer(`Grant what ${across.provider} shares`, <GrantDialog across={across} />),
    lead(`See ${partsOf(user).local}'s roles`, hrefOf(us, 'users', { name: user })),
  ];
}

async function remediesFor(us: string, question: Question, { blocked }: Explanation): Promise<VNode[]> {
  if (blocked) return blocked.flatMap((link) => ('what' in link ? forObstacle(us, link) : []));
  const { user, permission } = question;
  if (kindOf(user) === 'user' && sameTenant(tenantOf(user), us)) {
    const found = await getUser(us, user).catch(() => undefined);
    if (!found) return [];
    if (found.suspended) return [lead('Open the user, to resume it', hrefOf(us, 'users', { name: found.name }))];
  }
  return sameTenant(tenantOf(permission), us) ? forOwnPermission(us, question) : forPartnersPermission(us, question);
}

/** What would mend a denial. Each leads to a form and its preview, and changes nothing by itself. */
export function Remedy({ denial, ...question }: Question & { denial: Explanation }): VNode | null {
  const { name, mayManage } = useTenant();
  const { data, error } = useLoad(async () => (mayManage ? remediesFor(name, question, denial) : []), [question]);
  if (!data?.length) return <Failure error={error} />;
  return (
    <section class="stack tight remedy" aria-label="To allow it">
      <h3>To allow it</h3>
      <div class="actions">{data}</div>
    </section>
  );
}
