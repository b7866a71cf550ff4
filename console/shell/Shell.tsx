import { Fragment, type VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useLoad } from '../api/hooks';
import { get } from '../api/http';
import type { Me } from '../api/types';
import { ResourceTypesContext, typesIn } from '../resources/types';
import type { Route } from '../route';
import { Notice, Page } from '../ui/parts';
import { Stuck } from './Lobby';
import { Dialogs } from './overlays';
import { PAGES } from './pages';
import { Sidebar } from './Sidebar';
import { TenantContext } from './tenant';

/** The frame of one tenant's pages. */
export function Shell({ me, route }: { me: Me; route: Route }): VNode | null {
  const { data: tenant, error } = useLoad(() => get('getTenant', { tenant: route.tenant ?? '' }), [route.page]);
  const catalog = useLoad(() => get('getCatalog', { tenant: route.tenant ?? '' }), [route.tenant, error?.message]);
  const main = useRef<HTMLElement>(null);
  const place = `${route.page} ${route.query.get('name')} ${route.page === 'resources' && route.query}`;

  // As after a real navigation, reading starts at the top of the new page.
  useEffect(() => {
    if (!document.querySelector('dialog')) main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [place]);

  // Without the types, a form would offer only whole roles.
  const failure = error ?? catalog.error;
  if (failure) return <Stuck me={me} error={failure} />;
  if (!tenant || !catalog.data) return null;
  const page = PAGES.find(({ id }) => id === route.page);
  return (
    <TenantContext.Provider value={tenant}>
      <ResourceTypesContext.Provider value={typesIn(catalog.data)}>
        <div class="shell">
          <button type="button" class="skip" onClick={() => main.current?.focus()}>
            Skip to the page
          </button>
          <Sidebar me={me} page={route.page} />
          <main ref={main} tabIndex={-1}>
            {!tenant.mayManage && <Notice tone="plain">You can read {tenant.name}'s policy, but not change it.</Notice>}
            <Fragment key={route.page}>{page?.draw(route.query) ?? <Page title="There is no such page" />}</Fragment>
          </main>
        </div>
        <Dialogs />
      </ResourceTypesContext.Provider>
    </TenantContext.Provider>
  );
}
