import type { Language } from "../api/definitions";
import { actor } from "../run-as/actor";
import { storageFor } from "../state/session";
import { Store } from "../state/store";
import { type Run, runText } from "./run";

export interface Entry {
  readonly id: number;
  readonly text: string;
  readonly actor: string | undefined;
  /** Undefined while it runs. */
  readonly run?: Run & { readonly milliseconds: number };
}

const MAX_ENTRIES = 100;
const MAX_REMEMBERED_LENGTH = 10_000;
const storage = storageFor("shell");
let lastId = 0;

export const transcript = new Store<readonly Entry[]>([]);
export const input = new Store("");
export const language = new Store<Language | "auto">("auto");
/** The newest first. Unlike the transcript, it lasts through a reload. */
export const history = new Store(JSON.parse(storage.getItem("history") ?? "[]") as readonly string[]);

export function setHistory(texts: readonly string[]): void {
  history.set(texts);
  storage.setItem("history", JSON.stringify(texts));
}

export async function submit(text: string): Promise<void> {
  const entry = { id: ++lastId, text, actor: actor.get() };
  transcript.set([...transcript.get(), entry].slice(-MAX_ENTRIES));
  const start = performance.now();
  const run = {
    ...(await runText(text, language.get())),
    milliseconds: Math.round(performance.now() - start),
  };
  transcript.set(transcript.get().map((each) => (each === entry ? { ...entry, run } : each)));
}

export function remember(text: string): void {
  if (text.length > MAX_REMEMBERED_LENGTH) return;
  setHistory([text, ...history.get().filter((each) => each !== text)].slice(0, MAX_ENTRIES));
}
