import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { partsOf, resourceOf } from './names';

// The place is kept in the fragment, so the console is one file under any mount path.

export interface Route {
  tenant?: string;
  page: string;
  query: URLSearchParams;
}

export function hrefOf(tenant: string, page: string, query: Record<string, string> = {}): string {
  const search = new URLSearchParams(query).toString();
  return `#/${tenant}/${page}${search && `?${search}`}`;
}

/** The page of a user, role or permission. One on a resource has that resource's. */
export function hrefOfName(name: string): string {
  const [{ kind, tenant }, on] = [partsOf(name), resourceOf(name)];
  return on ? hrefOf(tenant, 'resources', { ...on }) : hrefOf(tenant, `${kind}s`, { name });
}

function currentRoute(): Route {
  const [, tenant, page = 'trusts', search] =
    /^#\/([a-z\d][\w.-]*)?(?:\/(\w+))?\/?(?:\?(.*))?$/i.exec(location.hash) ?? [];
  return { tenant, page, query: new URLSearchParams(search) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    addEventListener('hashchange', follow);
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}

/** Drops a query that has done its work, so that a reload does not open its form again. */
export function forgetQuery(): void {
  history.replaceState(history.state, '', location.hash.split('?')[0]);
}

/** State that is kept with the place in the browser's history, so that Back and a reload find it as it was left. */
export function useKept<T>(key: string, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState<T>(() => history.state?.[key] ?? initial);
  const written = JSON.stringify(value);
  useLayoutEffect(() => {
    if (written === JSON.stringify(history.state?.[key] ?? initial)) return;
    try {
      history.replaceState({ ...history.state, [key]: value }, '');
    } catch {
      // Safari refuses once it has been asked too often. The list works on.
    }
  }, [key, written]);
  return [value, setValue];
}
