import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Hidden } from '../api/types';
import { counted } from '../format';
import { partsOf, resourceOf, titleOf } from '../names';
import { hrefOfName } from '../route';
import { TenantContext } from '../shell/tenant';
import { Icon } from './Icon';

/** A user, role or permission. `linked` leads to its page, if it is this tenant's own. */
export function Name({ name, linked }: { name: string; linked?: boolean }): VNode {
  const { local, kind, tenant } = partsOf(name);
  const isOwn = tenant === useContext(TenantContext)?.name;
  const owner = resourceOf(name) ? !isOwn && ` at ${tenant}` : name.slice(local.length);
  // The isolation keeps a right-to-left name from reordering the words around it.
  const content = (
    <>
      <Icon name={kind} />
      <span>
        <bdi>{titleOf(name)}</bdi>
        <span class="owner">{owner}</span>
      </span>
    </>
  );
  return linked && isOwn ? (
    <a class={`name ${kind}`} href={hrefOfName(name)}>
      {content}
    </a>
  ) : (
    <span class={`name ${kind}`}>{content}</span>
  );
}

interface NamesProps {
  names: (string | Hidden)[];
  /** What the names that this tenant is not shown are counted as. */
  noun?: string;
  most?: number;
}

export function Names({ names, noun = 'name', most = 12 }: NamesProps): VNode {
  const us = useContext(TenantContext)?.name;
  const [isOpen, setOpen] = useState(false);
  const shown = names.filter((name) => typeof name === 'string');
  const hidden = names.filter((name) => typeof name !== 'string');
  // Our own names are counted only where the server has cut a long list, so they belong with the rest of it.
  const cut = hidden.filter(({ tenant }) => tenant === us && shown.length > most);
  const more = cut.reduce((sum, { count }) => sum + count, shown.length - most);
  const chips = (some: string[], counts: Hidden[]): VNode[] => [
    ...some.map((name) => <Name key={name} name={name} />),
    ...counts.map(({ tenant, count }) => (
      <span key={tenant} class="name hidden">
        {counted(count, shown.some((name) => partsOf(name).tenant === tenant) ? `more ${noun}` : noun)} of {tenant}
      </span>
    )),
  ];
  return (
    <span class="names">
      {chips(
        shown.slice(0, most),
        hidden.filter((each) => !cut.includes(each)),
      )}
      {more > 0 && (
        <details onToggle={(event) => setOpen(event.currentTarget.open)}>
          <summary>and {more.toLocaleString()} more</summary>
          {isOpen && <span class="names">{chips(shown.slice(most), cut)}</span>}
        </details>
      )}
    </span>
  );
}
