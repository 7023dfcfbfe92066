import { Store } from "./store";

export interface Question {
  readonly title: string;
  readonly message: string;
  /** The label of the button that agrees. */
  readonly action: string;
  /** What must be typed first, where much is at stake. */
  readonly phrase?: string;
}

const TOAST_MS = 3500;

export const question = new Store<(Question & { answer: (agrees: boolean) => void }) | undefined>(undefined);
export const toast = new Store("");
let toastTimer: number | undefined;

export function confirm(asked: Question): Promise<boolean> {
  return new Promise((resolve) => {
    const answer = (agrees: boolean): void => {
      question.set(undefined);
      resolve(agrees);
    };
    question.set({ ...asked, answer });
  });
}

export function announce(message: string): void {
  toast.set(message);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => toast.set(""), TOAST_MS);
}
