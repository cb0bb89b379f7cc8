import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { request } from './api';

export interface Loaded<T> {
  /** The last answer, which stays while the next one loads or after it has failed. */
  data: T | undefined;
  error: Error | undefined;
  isLoading: boolean;
  reload: () => void;
}

export const SIGNED_IN = 't3gate-signed-in';
export const TYPING_PAUSE = 250;

/** Runs a query whenever it or its variables change, after `delay` ms of quiet. `null` runs nothing. */
export function useQuery<T>(query: string | null, variables: object = {}, delay = 0): Loaded<T> {
  const [round, setRound] = useState(0);
  const key = JSON.stringify([query, variables, round]);
  const [state, setState] = useState<{ key?: string; data?: T; error?: Error }>({});
  const reload = (): void => setRound((count) => count + 1);
  useEffect(() => {
    if (query === null) return;
    let isCurrent = true;
    const run = (): void => {
      request<T>(query, variables).then(
        (data) => isCurrent && setState({ key, data }),
        (error: Error) => isCurrent && setState((last) => ({ ...last, key, error })),
      );
    };
    const timer = setTimeout(run, state.key ? delay : 0);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [key]);
  useEvent(SIGNED_IN, () => state.error && reload());
  return { data: state.data, error: state.error, isLoading: query !== null && state.key !== key, reload };
}

export const failureOf = (work: Promise<unknown>): Promise<Error | undefined> =>
  work.then(
    () => undefined,
    (cause: Error) => cause,
  );

export interface Action {
  isBusy: boolean;
  error: Error | undefined;
  /** Says whether the work succeeded. */
  run: (work: () => Promise<unknown>) => Promise<boolean>;
  clear: () => void;
}

export function useAction(): Action {
  const [state, setState] = useState<{ isBusy: boolean; error?: Error }>({ isBusy: false });
  async function run(work: () => Promise<unknown>): Promise<boolean> {
    setState({ isBusy: true });
    const error = await failureOf(work());
    setState({ isBusy: false, error });
    return !error;
  }
  return { isBusy: state.isBusy, error: state.error, run, clear: () => setState({ isBusy: false }) };
}

/** Listens on the window from the first render on, always with the newest handler. */
export function useEvent<E extends Event>(name: string, handler: (event: E) => void): void {
  const newest = useRef(handler);
  newest.current = handler;
  useLayoutEffect(() => {
    const listener = (event: Event): void => newest.current(event as E);
    addEventListener(name, listener);
    return () => removeEventListener(name, listener);
  }, [name]);
}
