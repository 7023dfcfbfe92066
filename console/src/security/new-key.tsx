import { type ReactNode, useState } from "react";
import { v4 } from "../api/v4";
import { fql, objectOf } from "../fql/build";
import { namedRef, textAt } from "../fql/values";
import { refresh } from "../state/load";
import { Button } from "../ui/button";
import { CopyButton } from "../ui/copy-button";
import { Dialog } from "../ui/dialog";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/form-dialog";
import { BUILT_IN_ROLES, NameField } from "../ui/name-field";
import { Notice } from "../ui/notice";

export function NewKey({ onClose }: { onClose: () => void }): ReactNode {
  const [name, setName] = useState("");
  const [role, setRole] = useState("server");
  const [days, setDays] = useState("");
  const [secret, setSecret] = useState<string>();

  async function create(): Promise<void> {
    const params = objectOf({
      role: BUILT_IN_ROLES.includes(role) ? role : namedRef("roles", role),
      data: name ? objectOf({ name }) : undefined,
      ttl: days ? fql`TimeAdd(Now(), ${BigInt(days)}, "days")` : undefined,
    });
    setSecret(textAt(await v4(fql`CreateKey(${params})`), "secret"));
    refresh();
  }

  if (secret !== undefined)
    return (
      <Dialog title="The key's secret" onClose={onClose}>
        <div className="content stack">
          <Notice tone="warning">
            Copy it now. The server keeps only its hash, so it cannot be shown again.
          </Notice>
          <div className="row tight">
            <input
              className="mono"
              aria-label="Secret"
              readOnly
              value={secret}
              onFocus={(event) => event.target.select()}
            />
            <CopyButton label="Copy secret" text={secret} />
          </div>
        </div>
        <footer>
          <Button look="primary" onClick={onClose}>
            Done
          </Button>
        </footer>
      </Dialog>
    );
  return (
    <FormDialog title="New key" action="Create" onSubmit={create} onClose={onClose}>
      <TextField label="Name" placeholder="What it is for" value={name} onChange={setName} />
      <NameField
        label="Role"
        kind="roles"
        builtIn={BUILT_IN_ROLES}
        hint="An admin or server key reads and writes everything, so keep it out of browsers."
        value={role}
        onChange={setRole}
      />
      <TextField
        label="Expires after (days)"
        placeholder="Never"
        inputMode="numeric"
        pattern="[1-9]\d*"
        value={days}
        onChange={setDays}
      />
    </FormDialog>
  );
}
