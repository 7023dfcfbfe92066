import { UserRound, X } from "lucide-react";
import { type ReactNode, use, useId, useState } from "react";
import { bearer } from "../api/http";
import { sendV4 } from "../api/v4";
import { IsAdmin } from "../app/is-admin";
import { type Doc, pageOf, readDocuments } from "../documents/document";
import { fql } from "../fql/build";
import { textAt } from "../fql/values";
import { useLoad } from "../state/load";
import { scopedSecret } from "../state/session";
import { useStore } from "../state/store";
import { Button, IconButton } from "../ui/button";
import { Segments, TextField } from "../ui/fields";
import { FormDialog } from "../ui/form-dialog";
import { BUILT_IN_ROLES, NameField } from "../ui/name-field";
import { actor, describeActor } from "./actor";

const KINDS = [
  ["role", "A role"],
  ["document", "A user document"],
] as const;

export function RunAs(): ReactNode {
  const target = useStore(actor);
  const [isOpen, setOpen] = useState(false);
  if (!use(IsAdmin)) return null;
  return (
    <div className={`row tight run-as ${target ? "active" : ""}`}>
      <Button icon={UserRound} onClick={() => setOpen(true)}>
        {target ? `Running as ${describeActor(target)}` : "Run as…"}
      </Button>
      {target && <IconButton icon={X} label="Run as admin again" onClick={() => actor.set(undefined)} />}
      {isOpen && <RunAsDialog current={target} onClose={() => setOpen(false)} />}
    </div>
  );
}

async function sampleDocuments(collection: string): Promise<readonly Doc[]> {
  return collection
    ? (await readDocuments(pageOf(fql`Documents(Collection(${collection}))`, null))).items
    : [];
}

function RunAsDialog({
  current = "",
  onClose,
}: {
  current: string | undefined;
  onClose: () => void;
}): ReactNode {
  const [prefix, name = "", oldId = ""] = current.split("/");
  const wasDocument = prefix === "@doc";
  const [kind, setKind] = useState<"role" | "document">(wasDocument ? "document" : "role");
  const [role, setRole] = useState(wasDocument ? "" : name || current);
  const [collection, setCollection] = useState(wasDocument ? name : "");
  const [id, setId] = useState(oldId);
  const samples = useLoad(sampleDocuments, collection).data;
  const list = useId();

  async function apply(): Promise<void> {
    const asRole = BUILT_IN_ROLES.includes(role) ? role : `@role/${role}`;
    const target = kind === "role" ? asRole : `@doc/${collection}/${id.trim()}`;
    const { error, explanation } = await sendV4(null, {
      ...bearer(scopedSecret(target)),
      "x-rewild-explain": "true",
    });
    if (error) throw new Error(textAt(explanation, "unauthorized") || error.message);
    actor.set(target);
    onClose();
  }

  return (
    <FormDialog title="Run as" action="Run as" onSubmit={apply} onClose={onClose}>
      <Segments label="Run as" value={kind} choices={KINDS} onChange={setKind} />
      {kind === "role" ? (
        <NameField label="Role" kind="roles" builtIn={BUILT_IN_ROLES} value={role} onChange={setRole} />
      ) : (
        <div className="columns">
          <NameField label="Collection" kind="collections" value={collection} onChange={setCollection} />
          <TextField
            label="Document id"
            required
            pattern="\s*\d+\s*"
            list={list}
            value={id}
            onChange={setId}
          />
          <datalist id={list}>
            {samples?.map((doc) => (
              <option key={doc.id} value={doc.id}>
                {[...doc.members.values()].find((value) => typeof value === "string")?.slice(0, 60)}
              </option>
            ))}
          </datalist>
        </div>
      )}
      <p className="muted">
        GraphQL and the shell then have only those rights, and explain each denial. Requests really run: what
        may write, writes.
      </p>
    </FormDialog>
  );
}
