import { ShieldCheck } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Definition, listDefinitions } from "../api/definitions";
import { useAction, useLoad } from "../state/load";
import { Browser } from "../ui/browser";
import { DefinitionForm } from "../ui/definition-form";
import { LANGUAGES, Segments, TextField } from "../ui/fields";
import { Badge } from "../ui/page";
import { Conditions } from "./conditions";
import { PrivilegeGrid } from "./privilege-grid";
import { blankRole, draftOf, saveRole } from "./role-model";

export function RolesPage(): ReactNode {
  return (
    <Browser
      title="Roles"
      noun="role"
      icon={ShieldCheck}
      items={useLoad(listDefinitions, "roles")}
      introduction="A role says what its keys, its members and its JWTs may do, in GraphQL and FQL alike."
      detail={(role) => <RoleForm key={`${role.name} ${role.ts}`} definition={role} />}
      newForm={<RoleForm />}
    />
  );
}

function RoleForm({ definition }: { definition?: Definition }): ReactNode {
  const [saved] = useState(() => (definition ? draftOf(definition) : blankRole("v4")));
  const [draft, setDraft] = useState(saved);
  const { name, privileges, membership, languages } = draft;
  const badges =
    privileges.length + membership.length === 0 ? (
      <Segments
        label="Language of predicates"
        value={languages.privileges}
        choices={LANGUAGES}
        onChange={(language) => setDraft(blankRole(language, name))}
      />
    ) : (
      <Badge>FQL {languages.privileges}</Badge>
    );
  return (
    <DefinitionForm
      noun="role"
      definition={definition}
      name={name}
      badges={badges}
      consequenceOfDeleting="Its keys, members and functions lose what it grants at once."
      hasChanges={draft !== saved}
      action={useAction()}
      onSave={() => saveRole(definition, saved, draft)}
    >
      <div className="columns">
        <TextField
          label="Name"
          required
          value={name}
          onChange={(next) => setDraft({ ...draft, name: next })}
        />
      </div>
      <PrivilegeGrid
        language={languages.privileges}
        privileges={privileges}
        onChange={(next) => setDraft({ ...draft, privileges: next })}
      />
      <Conditions
        title="Membership"
        about="The tokens of these documents have the role."
        kind="collections"
        language={languages.membership}
        conditions={membership}
        onChange={(next) => setDraft({ ...draft, membership: next })}
      />
    </DefinitionForm>
  );
}
