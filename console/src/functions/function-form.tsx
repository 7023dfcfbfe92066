import { type ReactNode, useState } from "react";
import type { Definition, Language } from "../api/definitions";
import { textAt } from "../fql/values";
import { useAction } from "../state/load";
import { DefinitionForm } from "../ui/definition-form";
import { Editor } from "../ui/editor";
import { LANGUAGES, Segments, TextField } from "../ui/fields";
import { BUILT_IN_ROLES, NameField } from "../ui/name-field";
import { Notice } from "../ui/notice";
import { Badge } from "../ui/page";
import { draftOf, type FunctionDraft, isStub, saveFunction, TEMPLATES } from "./function-model";

export function FunctionForm({ definition }: { definition?: Definition }): ReactNode {
  const [saved] = useState(() => draftOf(definition));
  const [draft, setDraft] = useState(saved);
  const action = useAction();
  const change = (part: Partial<FunctionDraft>): void => setDraft({ ...draft, ...part });

  /** What was typed is never thrown away. */
  function switchTo(language: Language): void {
    const isUntouched = [saved.body, TEMPLATES.v4, TEMPLATES.v10].includes(draft.body);
    const start = language === saved.language ? saved.body : TEMPLATES[language];
    change({ language, body: isUntouched ? start : draft.body });
  }

  const meta = (...path: string[]): string => textAt(definition?.fields, "data", "gql", "meta", ...path);
  const field = meta("location") && `${meta("location")}.${meta("field", "name")}`;
  return (
    <DefinitionForm
      noun="function"
      definition={definition}
      name={draft.name}
      badges={field && <Badge tone="info">Resolves {field}</Badge>}
      consequenceOfDeleting="Queries and GraphQL fields that call it will fail."
      hasChanges={JSON.stringify(draft) !== JSON.stringify(saved)}
      action={action}
      onSave={() => saveFunction(definition, draft)}
    >
      {definition && isStub(definition) && (
        <Notice tone="warning">
          This is a stub that an import made. Calls fail until you give it a body. In FQL v4 it gets the
          field's arguments as one array, in their declared order; in v10, as its parameters.
        </Notice>
      )}
      <div className="columns">
        <TextField label="Name" required value={draft.name} onChange={(name) => change({ name })} />
        <NameField
          label="Role"
          kind="roles"
          builtIn={BUILT_IN_ROLES}
          none="None: the caller's rights"
          value={draft.role}
          onChange={(role) => change({ role })}
        />
        {draft.language === "v10" && (
          <TextField
            label="Signature"
            placeholder="Optional"
            value={draft.signature}
            onChange={(signature) => change({ signature })}
          />
        )}
      </div>
      <div className="field grows">
        <div className="row spread">
          <b>Body</b>
          <Segments label="Language" value={draft.language} choices={LANGUAGES} onChange={switchTo} />
        </div>
        <Editor label="Body" value={draft.body} onChange={(body) => change({ body })} marks={action.error} />
      </div>
    </DefinitionForm>
  );
}
