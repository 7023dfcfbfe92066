import { useEffect, useState } from "react";
import { Store, useStore } from "./store";

export type Loading<T> =
  | { readonly state: "waiting"; readonly data?: undefined }
  | { readonly state: "failed"; readonly error: Error; readonly data?: undefined }
  /** It is `stale` while a refresh is under way. */
  | { readonly state: "ready" | "stale"; readonly data: T };

const revision = new Store(0);

/** Reads again all that is on the screen. */
export function refresh(): void {
  revision.set(revision.get() + 1);
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** What `load` gives for the arguments. The last answer stays through a refresh, but not for other arguments. */
export function useLoad<Args extends (string | number | null)[], T>(
  load: (...args: Args) => Promise<T>,
  ...args: Args
): Loading<T> {
  const key = JSON.stringify(args);
  const turn = useStore(revision);
  const [last, setLast] = useState<{ key: string; turn: number; loading: Loading<T> }>();
  useEffect(() => {
    let isWanted = true;
    const settle = (loading: Loading<T>): void => {
      if (isWanted) setLast({ key, turn, loading });
    };
    load(...(JSON.parse(key) as Args)).then(
      (data) => settle({ state: "ready", data }),
      (thrown: unknown) => settle({ state: "failed", error: asError(thrown) }),
    );
    return () => {
      isWanted = false;
    };
  }, [load, key, turn]);
  if (last?.key !== key) return { state: "waiting" };
  const { loading } = last;
  return loading.state === "ready" && last.turn !== turn ? { ...loading, state: "stale" } : loading;
}

export interface Action {
  readonly isBusy: boolean;
  readonly error: Error | undefined;
  readonly run: (work: () => Promise<unknown>) => void;
}

/** Runs what a button asks for, one at a time, and keeps its failure. */
export function useAction(): Action {
  const [isBusy, setBusy] = useState(false);
  const [error, setError] = useState<Error>();
  const run = (work: () => Promise<unknown>): void => {
    if (isBusy) return;
    setBusy(true);
    setError(undefined);
    void work()
      .catch((thrown: unknown) => setError(asError(thrown)))
      .finally(() => setBusy(false));
  };
  return { isBusy, error, run };
}
