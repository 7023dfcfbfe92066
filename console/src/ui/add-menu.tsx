import type { KeyboardEvent, ReactNode } from "react";

/** An arrow key would pick the next option at once, before the reader has seen it. */
function openOnArrow(event: KeyboardEvent<HTMLSelectElement>): void {
  if (!event.key.startsWith("Arrow") || !("showPicker" in event.currentTarget)) return;
  event.preventDefault();
  event.currentTarget.showPicker();
}

/** A list of things to add, given as options. */
export function AddMenu(props: {
  label: string;
  onPick: (value: string) => void;
  children: ReactNode;
}): ReactNode {
  const { label, onPick, children } = props;
  return (
    <select
      aria-label={label}
      value=""
      onKeyDown={openOnArrow}
      onChange={({ target }) => onPick(target.value)}
    >
      <option value="">{label}…</option>
      {children}
    </select>
  );
}
