import type { ReactNode } from "react";
import type { Definition } from "../api/definitions";
import { type Action, refresh } from "../state/load";
import { announce } from "../state/prompts";
import { href, moveOn, useRoute, useUnsaved } from "../state/route";
import { Button } from "./button";
import { DeleteButton } from "./delete-button";
import { ErrorNotice } from "./notice";
import { Page } from "./page";

interface Props {
  readonly noun: string;
  /** Undefined for a new one. */
  readonly definition: Definition | undefined;
  /** The name that it is saved under. */
  readonly name: string;
  readonly badges?: ReactNode;
  readonly consequenceOfDeleting: string;
  readonly hasChanges: boolean;
  readonly action: Action;
  readonly onSave: () => Promise<void>;
  readonly children: ReactNode;
}

/** The page around the editor of a function, a role or an access provider. Ctrl-Enter saves. */
export function DefinitionForm(props: Props): ReactNode {
  const { noun, definition, name, hasChanges, action } = props;
  const [page = ""] = useRoute().path;
  useUnsaved(hasChanges);

  async function save(): Promise<void> {
    await props.onSave();
    announce(`Saved ${name}`);
    moveOn(href([page, name]));
    refresh();
  }

  const actions = (
    <>
      {definition && (
        <DeleteButton
          noun={noun}
          target={definition}
          consequence={props.consequenceOfDeleting}
          then={href([page])}
          action={action}
        />
      )}
      <Button type="submit" look="primary" disabled={!hasChanges} aria-busy={action.isBusy}>
        Save
      </Button>
    </>
  );
  return (
    <form
      className="fills"
      onSubmit={(event) => {
        event.preventDefault();
        if (hasChanges) action.run(save);
      }}
      onKeyDown={(event) => {
        if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.currentTarget.requestSubmit();
      }}
    >
      <Page title={definition?.name ?? `New ${noun}`} beside={props.badges} actions={actions}>
        <ErrorNotice error={action.error} />
        <div className="content stack">{props.children}</div>
      </Page>
    </form>
  );
}
