import { fold } from '../policy/facts/names';

/** On an app's own host, the routes by which a browser signs in lie under this path. */
export const APP_PATH = '/_cttm';

/** An app that leaves its sign-in to the service. */
export interface AppAddress {
  tenant: string;
  origin: string;
}

export const callbackOf = ({ origin }: AppAddress): string => `${origin}${APP_PATH}/callback`;

export const isSecure = ({ origin }: AppAddress): boolean => origin.startsWith('https:');

/** A sibling domain, which may be another tenant's, cannot plant a __Host- cookie. */
export function cookieName(app: AppAddress, purpose: string): string {
  return `${isSecure(app) ? '__Host-' : ''}cttm-${purpose}.${fold(app.tenant)}`;
}

export function cookiesIn(header: string | undefined): [name: string, value: string][] {
  return (header ?? '').split(';').map((cookie) => {
    const [name = '', value = ''] = cookie.trim().split('=');
    return [name, value];
  });
}

/** The token in an app's cookie. */
export function tokenInCookie(app: AppAddress, header: string | undefined): string | undefined {
  const wanted = cookieName(app, 'token');
  return cookiesIn(header).find(([name]) => name === wanted)?.[1];
}
