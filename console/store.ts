import { useLayoutEffect, useState } from 'preact/hooks';

interface Store<T> {
  get(): T;
  set(value: T): void;
  /** A hook that gives the value, and draws the component again when it changes. */
  use(): T;
}

/** One value that the whole console shares. */
export function createStore<T>(value: T): Store<T> {
  const listeners = new Set<(box: object) => void>();
  return {
    get: () => value,
    set(next) {
      value = next;
      for (const listener of listeners) listener({});
    },
    use() {
      const [, redraw] = useState({});
      useLayoutEffect(() => {
        listeners.add(redraw);
        return () => void listeners.delete(redraw);
      }, []);
      return value;
    },
  };
}
