import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useLoad } from '../api/hooks';
import { listTrusts } from '../api/policy';
import type { Me } from '../api/types';
import { useResourceTypes } from '../resources/types';
import { hrefOf } from '../route';
import { Icon } from '../ui/Icon';
import { Identity } from './Identity';
import { PAGES } from './pages';
import { useTenant } from './tenant';

/** On a phone it folds into a bar with a menu. */
export function Sidebar({ me, page }: { me: Me; page: string }): VNode {
  const { name } = useTenant();
  const hasResources = useResourceTypes().length > 0;
  const [isOpen, setOpen] = useState(false);
  const waiting = useLoad(() => listTrusts(name, { state: 'waiting', total: true, limit: 1 }), [page]).data?.total;
  return (
    <aside class={isOpen ? 'side open' : 'side'}>
      <header>
        <img src="icon.svg" alt="" width="34" height="34" />
        <div>
          <strong>{name}</strong>
          <a href="#/">All tenants</a>
        </div>
        <button type="button" class="menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name="menu" /> Menu
        </button>
      </header>
      <nav aria-label="Pages">
        {PAGES.filter(({ needsResources }) => hasResources || !needsResources).map(
          ({ id, title, icon, startsGroup }) => (
            <a
              key={id}
              class={startsGroup ? 'first' : undefined}
              aria-describedby={id === 'trusts' && waiting ? 'waiting' : undefined}
              href={hrefOf(name, id)}
              aria-current={id === page ? 'page' : undefined}
              onClick={() => setOpen(false)}
            >
              <Icon name={icon} /> {title}
              {id === 'trusts' && Boolean(waiting) && (
                <span id="waiting" class="badge warn" aria-hidden="true">
                  {waiting} waiting
                </span>
              )}
            </a>
          ),
        )}
      </nav>
      <footer>
        <Identity me={me} />
      </footer>
    </aside>
  );
}
