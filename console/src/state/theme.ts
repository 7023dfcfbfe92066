import { Store } from "./store";

type Theme = "light" | "dark";

const KEY = "rewild:theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function wanted(): Theme {
  const chosen = localStorage.getItem(KEY);
  if (chosen === "light" || chosen === "dark") return chosen;
  return prefersDark.matches ? "dark" : "light";
}

export const theme = new Store(wanted());

function apply(): void {
  theme.set(wanted());
  document.documentElement.dataset.theme = theme.get();
}

export function toggleTheme(): void {
  localStorage.setItem(KEY, theme.get() === "dark" ? "light" : "dark");
  apply();
}

prefersDark.addEventListener("change", apply);
apply();
