import { Pencil, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { type Language, listDefinitions } from "../api/definitions";
import { useLoad } from "../state/load";
import { AddMenu } from "../ui/add-menu";
import { IconButton } from "../ui/button";
import { Code } from "../ui/code";
import { GrantDialog } from "./grant-dialog";
import type { Grant } from "./grants";

/** A collection whose documents are members of a role, or a role that a provider gives. */
export interface Condition {
  readonly name: string;
  readonly grant: Exclude<Grant, false>;
}

interface Props {
  readonly title: string;
  readonly about: string;
  readonly kind: "collections" | "roles";
  readonly language: Language;
  readonly conditions: readonly Condition[];
  readonly onChange: (conditions: readonly Condition[]) => void;
}

export function Conditions({ title, about, kind, language, conditions, onChange }: Props): ReactNode {
  const [position, setPosition] = useState<number>();
  const edited = position === undefined ? undefined : conditions[position];
  const unused = useLoad(listDefinitions, kind).data?.filter(
    ({ name }) => !conditions.some((it) => it.name === name),
  );
  const isMembership = kind === "collections";
  const prompt = isMembership ? "Add a collection" : "Add a role";
  const set = (index: number, name: string, grant: Grant): void =>
    onChange(grant ? conditions.with(index, { name, grant }) : conditions.toSpliced(index, 1));
  return (
    <section className="panel">
      <header>
        <div>
          <h2>{title}</h2>
          <small>{about}</small>
        </div>
        <AddMenu label={prompt} onPick={(name) => onChange([...conditions, { name, grant: true }])}>
          {unused?.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </AddMenu>
      </header>
      {conditions.length === 0 && <p className="muted">None yet.</p>}
      {conditions.map(({ name, grant }, index) => (
        <div key={index} className="condition">
          <b>{name}</b>
          {grant === true ? (
            <span className="muted">{isMembership ? "Every document" : "Every JWT"}</span>
          ) : (
            <Code text={grant.text} />
          )}
          <IconButton
            icon={Pencil}
            label={`Edit the condition for ${name}`}
            onClick={() => setPosition(index)}
          />
          <IconButton icon={X} label={`Remove ${name}`} onClick={() => set(index, name, false)} />
        </div>
      ))}
      {edited && position !== undefined && (
        <GrantDialog
          title={`${title}: ${edited.name}`}
          subject={isMembership ? "membership" : "claims"}
          language={language}
          grant={edited.grant}
          onChange={(grant) => set(position, edited.name, grant)}
          onClose={() => setPosition(undefined)}
        />
      )}
    </section>
  );
}
