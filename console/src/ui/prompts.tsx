import { Check } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Question, question, toast } from "../state/prompts";
import { useStore } from "../state/store";
import { TextField } from "./fields";
import { FormDialog } from "./form-dialog";

/** Shows what `confirm` asks and `announce` says. */
export function Prompts(): ReactNode {
  const asked = useStore(question);
  const message = useStore(toast);
  return (
    <>
      {asked && <Confirmation {...asked} />}
      <div role="status">
        {message && (
          // As a popover it lies above an open dialog.
          <div key={message} className="toast" popover="manual" ref={(element) => element?.showPopover()}>
            <Check aria-hidden />
            {message}
          </div>
        )}
      </div>
    </>
  );
}

function Confirmation(props: Question & { answer: (agrees: boolean) => void }): ReactNode {
  const { title, message, action, phrase, answer } = props;
  const [typed, setTyped] = useState("");
  return (
    <FormDialog
      title={title}
      action={action}
      look="danger"
      isIncomplete={typed !== (phrase ?? "")}
      onSubmit={() => answer(true)}
      onClose={() => answer(false)}
    >
      <p>{message}</p>
      {phrase && <TextField label={`Type ${phrase} to confirm`} value={typed} onChange={setTyped} />}
    </FormDialog>
  );
}
