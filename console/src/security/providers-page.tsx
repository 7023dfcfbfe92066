import { fields } from "@server/values/value";
import { Fingerprint } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  type Changes,
  createDefinition,
  type Definition,
  listDefinitions,
  updateDefinition,
} from "../api/definitions";
import { listAt, namedRef, textAt } from "../fql/values";
import { useAction, useLoad } from "../state/load";
import { Browser } from "../ui/browser";
import { DefinitionForm } from "../ui/definition-form";
import { TextField } from "../ui/fields";
import { Badge } from "../ui/page";
import { type Condition, Conditions } from "./conditions";
import { conditionsOf, languageOfEntries, objectIn } from "./role-model";

const SETTINGS = [
  ["name", "Name", undefined],
  ["issuer", "Issuer", "The iss of its JWTs, exactly."],
  ["jwks_uri", "JWKS URI", "Where it publishes its signing keys."],
  [
    "audience",
    "Audience",
    "Set this as the aud at the identity provider. It is only a name, and is never fetched.",
  ],
] as const;

export function ProvidersPage(): ReactNode {
  return (
    <Browser
      title="Access providers"
      noun="access provider"
      icon={Fingerprint}
      items={useLoad(listDefinitions, "access_providers")}
      introduction="An access provider lets the JWTs of an identity provider, such as Auth0 or Cognito, act as secrets."
      detail={(provider) => <ProviderForm key={`${provider.name} ${provider.ts}`} definition={provider} />}
      newForm={<ProviderForm />}
    />
  );
}

function ProviderForm({ definition }: { definition?: Definition }): ReactNode {
  const entries = listAt(definition?.fields, "roles");
  const language = languageOfEntries(entries, "role") ?? "v4";
  const [savedRoles] = useState(() => conditionsOf(entries, "role"));
  const [roles, setRoles] = useState<readonly Condition[]>(savedRoles);
  const [edits, setEdits] = useState<Record<string, string>>({});
  const setting = (key: string): string => edits[key] ?? textAt(definition?.fields, key);

  async function save(): Promise<void> {
    const changes: Changes = { v4: {}, v10: {} };
    for (const [key, text] of Object.entries(edits)) changes.v4[key] = text || null;
    if (roles !== savedRoles)
      changes[language].roles = roles.map(({ name, grant }) => {
        const role = language === "v4" ? namedRef("roles", name) : name;
        return grant === true ? role : objectIn(language, fields({ role, predicate: grant.value }));
      });
    if (definition) await updateDefinition("access_providers", definition, changes);
    else await createDefinition("access_providers", "v4", changes);
  }

  return (
    <DefinitionForm
      noun="access provider"
      definition={definition}
      name={setting("name")}
      badges={definition && <Badge>FQL {language}</Badge>}
      consequenceOfDeleting="Its JWTs stop working at once."
      hasChanges={Object.keys(edits).length > 0 || roles !== savedRoles}
      action={useAction()}
      onSave={save}
    >
      <div className="columns pairs">
        {SETTINGS.map(([key, label, hint]) => (
          <TextField
            key={key}
            label={label}
            hint={hint}
            required={key !== "audience"}
            placeholder={key === "audience" ? "Automatic" : undefined}
            value={setting(key)}
            onChange={(text) => setEdits({ ...edits, [key]: text })}
          />
        ))}
      </div>
      <Conditions
        title="Roles"
        about="A JWT that gets no role is refused."
        kind="roles"
        language={language}
        conditions={roles}
        onChange={setRoles}
      />
    </DefinitionForm>
  );
}
