import type { ReactNode } from "react";
import { useAction } from "../state/load";
import { Button } from "./button";
import { Dialog } from "./dialog";
import { ErrorNotice } from "./notice";

interface Props {
  readonly title: string;
  readonly action: string;
  readonly look?: "primary" | "danger";
  readonly shape?: "wide";
  readonly isIncomplete?: boolean;
  /** If it fails, the dialog shows why. */
  readonly onSubmit: () => Promise<void> | void;
  readonly onClose: () => void;
  readonly children: ReactNode;
}

export function FormDialog(props: Props): ReactNode {
  const { title, action, look = "primary", shape, isIncomplete, onSubmit, onClose, children } = props;
  const { run, error, isBusy } = useAction();
  return (
    <Dialog title={title} shape={shape} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          run(async () => await onSubmit());
        }}
      >
        <div className="content stack">
          {children}
          <ErrorNotice error={error} />
        </div>
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" look={look} disabled={isIncomplete} aria-busy={isBusy}>
            {action}
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}
