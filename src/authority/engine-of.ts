import { CttmError } from '../base/errors';
import type { Engine } from '../engine/engine';

const engines = new WeakMap<object, Engine>();

export function putBehind(authority: object, engine: Engine): void {
  engines.set(authority, engine);
}

/** For a feature that builds its router's interface, given the authority that the app passed to that router. */
export function engineOf(authority: object): Engine {
  const engine = engines.get(authority);
  if (engine) return engine;
  throw new CttmError('invalid', 'The first argument must be an authority. Did you await openAuthority()?');
}
