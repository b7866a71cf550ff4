import { useEffect, useRef, useState } from 'preact/hooks';
import { createStore } from '../store';

const generation = createStore(0);

/** Has everything on the screen read again. */
export function reloadAll(): void {
  generation.set(generation.get() + 1);
}

/** A number that changes whenever the screen is read again. */
export const useGeneration = generation.use;

interface Loaded<T> {
  /** The last answer. It stays while the next is on its way, so the page does not flicker. */
  data?: T;
  error?: Error;
  isLoading: boolean;
}

/** Reads when `inputs` change and after each change. An answer that a newer question overtook is dropped. */
export function useLoad<T>(load: () => Promise<T>, inputs: unknown[]): Loaded<T> {
  const question = JSON.stringify([generation.use(), inputs]);
  const [answer, setAnswer] = useState<{ question?: string; data?: T; error?: Error }>({});
  useEffect(() => {
    let isWanted = true;
    load().then(
      (data) => isWanted && setAnswer({ question, data }),
      (error: Error) => isWanted && setAnswer({ question, error }),
    );
    return () => void (isWanted = false);
  }, [question]);
  return { data: answer.data, error: answer.error, isLoading: answer.question !== question };
}

/** The text, once typing has paused. */
export function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), 150);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

interface Action {
  run(work: () => Promise<unknown>): void;
  clear(): void;
  isBusy: boolean;
  error?: Error;
}

/** Runs one request at a time, and keeps its refusal to show. */
export function useAction(): Action {
  const isRunning = useRef(false);
  const [state, setState] = useState<Pick<Action, 'isBusy' | 'error'>>({ isBusy: false });
  function run(work: () => Promise<unknown>): void {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    const end = (error?: Error): void => {
      isRunning.current = false;
      setState({ isBusy: false, error });
    };
    work().then(() => end(), end);
  }
  return { ...state, run, clear: () => setState({ isBusy: isRunning.current }) };
}
