import { X } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useId, useLayoutEffect, useRef } from "react";
import { createPortal } from "react-dom";
import { IconButton } from "./button";

interface Props {
  readonly title: ReactNode;
  readonly shape?: "wide" | "drawer";
  readonly onClose: () => void;
  readonly children: ReactNode;
}

const FOCUSABLE = ":is(a[href], button, input, select, textarea, [tabindex='0']):not(:disabled)";

/** Modal for as long as it is mounted. Focus starts on its first field, stays inside, and goes back afterwards. */
export function Dialog({ title, shape, onClose, children }: Props): ReactNode {
  const element = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>("input:not([type=radio]), input:checked, select")?.focus();
    return () => dialog?.close();
  }, []);

  function onKeyDown(event: KeyboardEvent<HTMLDialogElement>): void {
    event.stopPropagation();
    if (event.defaultPrevented) return;
    // The browser would close it by itself on a second Escape, whatever the answer to "Discard?" was.
    if (event.key === "Escape") {
      event.preventDefault();
      onClose();
    }
    if (event.key !== "Tab") return;
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>(FOCUSABLE)];
    if (event.shiftKey) stops.reverse();
    if (event.target !== stops.at(-1)) return;
    event.preventDefault();
    stops[0]?.focus();
  }

  // Its form must not lie inside the form of a page.
  return createPortal(
    <dialog
      ref={element}
      className={`dialog ${shape ?? ""}`}
      aria-labelledby={titleId}
      onKeyDown={onKeyDown}
      onCancel={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onClose();
      }}
      onMouseDown={(event) => shape === "drawer" && event.target === event.currentTarget && onClose()}
    >
      <header>
        <h2 id={titleId}>{title}</h2>
        <IconButton icon={X} label="Close" onClick={onClose} />
      </header>
      {children}
    </dialog>,
    document.body,
  );
}
