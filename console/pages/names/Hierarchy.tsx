import type { VNode } from 'preact';
import { useLoad } from '../../api/hooks';
import { listGrants, listNames } from '../../api/policy';
import type { Grant } from '../../api/types';
import { inWords, tenantOf } from '../../names';
import { hrefOfName } from '../../route';
import { useTenant } from '../../shell/tenant';
import { Card, Failure } from '../../ui/parts';
import { type Box, type Drawing, drawRoles } from './layout';

/** A drawing that would have to shrink further scrolls instead. */
const SMALLEST_SCALE = 0.65;
const MOST_LINKS = 60;
const MOST_CROSSINGS = 5;
const MOST_LOOSE_ROLES = 10;

async function linksAt(tenant: string, end: object, limit: number): Promise<{ items: Grant[]; isCut: boolean }> {
  const query = { ...end, kind: 'role-to-role', limit } as const;
  const all = await listGrants(tenant, query);
  if (!all.next && all.items.filter(({ via }) => via).length <= MOST_CROSSINGS) return { ...all, isCut: false };
  // Many partners would crowd the tenant's own roles out.
  const own = await listGrants(tenant, { ...query, partner: tenant });
  return { items: [...own.items, ...all.items.filter(({ via }) => via).slice(0, MOST_CROSSINGS)], isCut: true };
}

async function load(tenant: string, around: string | undefined): Promise<Drawing & { isCut: boolean }> {
  const ends = around ? [{ what: around }, { to: around }] : [{}];
  const links = await Promise.all(ends.map((end) => linksAt(tenant, end, MOST_LINKS / ends.length)));
  const few = around ? { items: [around] } : await listNames(tenant, 'role', { limit: MOST_LOOSE_ROLES });
  // Of many roles, only the linked ones are drawn: the first few of the rest would say nothing.
  const roles = few.next ? [] : few.items;
  return {
    ...drawRoles(
      roles,
      links.flatMap(({ items }) => items),
    ),
    isCut: links.some(({ isCut }) => isCut),
  };
}

function Role({ box, isCurrent }: { box: Box; isCurrent: boolean }): VNode {
  const { name, label, x, y, width, height } = box;
  const tenant = useTenant().name;
  const shape = (
    <>
      <title>{inWords(name)}</title>
      <rect x={x - width / 2} y={y - height / 2} width={width} height={height} rx="8" />
      <text x={x} y={y}>
        {label}
      </text>
    </>
  );
  if (tenantOf(name) !== tenant) return <g class="foreign">{shape}</g>;
  return (
    <a href={hrefOfName(name)} class={isCurrent ? 'current' : undefined}>
      {shape}
    </a>
  );
}

/** The tenant's roles, or one role with those just above and below it. */
export function Hierarchy({ around }: { around?: string }): VNode | null {
  const tenant = useTenant().name;
  const { data, error } = useLoad(() => load(tenant, around), [around]);
  if (!data || data.arrows.length === 0) return <Failure error={error} />;
  return (
    <Card title="Hierarchy" lead="A role inherits all that its arrows point to. A dashed box is a partner's role.">
      <div class="hierarchy" tabIndex={0} role="group" aria-label="Drawing of the roles">
        <svg
          width={data.width}
          viewBox={`0 0 ${data.width} ${data.height}`}
          style={{ minWidth: `${SMALLEST_SCALE * data.width}px` }}
        >
          <marker id="head" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="6" markerHeight="6" orient="auto">
            <path d="M0 0l10 5-10 5z" />
          </marker>
          {data.arrows.map(({ grant, path }, at) => (
            <path key={at} d={path} class={grant.obstacle ? 'link dormant' : 'link'} marker-end="url(#head)">
              <title>{`${grant.to} inherits ${inWords(grant.what)}${grant.when ? ` only if ${grant.when}` : ''}${grant.obstacle ? ' (not in force)' : ''}`}</title>
            </path>
          ))}
          {data.boxes.map((box) => (
            <Role key={box.name} box={box} isCurrent={box.name === around} />
          ))}
        </svg>
      </div>
      {data.isCut && (
        <small>
          There are more links than fit here.{' '}
          {around ? 'The lists below hold them all.' : 'Open a role to see its own.'}
        </small>
      )}
    </Card>
  );
}
