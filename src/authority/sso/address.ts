import type { Engine } from '../../engine/engine';

const baseUrls = new WeakMap<Engine, string>();

export function setBaseUrl(engine: Engine, baseUrl: string): void {
  baseUrls.set(engine, baseUrl);
}

/** The `baseUrl` of an authority's SSO router, if this process has one. */
export function baseUrlOf(engine: Engine): string | undefined {
  return baseUrls.get(engine);
}
