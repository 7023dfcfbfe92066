import type { ReactNode } from "react";
import { type Kind, listDefinitions } from "../api/definitions";
import { useLoad } from "../state/load";
import { SelectField } from "./fields";

interface Props {
  readonly label: string;
  readonly kind: Kind;
  readonly value: string;
  readonly onChange: (name: string) => void;
  /** Offered ahead of the database's own. */
  readonly builtIn?: readonly string[];
  /** The label of the empty choice. Without one, a choice is required. */
  readonly none?: string;
  readonly hint?: string;
}

export const BUILT_IN_ROLES = ["admin", "server", "server-readonly", "client"];

/** Picks a definition by name. The present value is always among the choices, even if it cannot be listed. */
export function NameField({ kind, builtIn = [], none, ...field }: Props): ReactNode {
  const defined = useLoad(listDefinitions, kind).data?.map(({ name }) => name) ?? [];
  const names = new Set([...builtIn, ...defined, field.value].filter(Boolean));
  return (
    <SelectField required={none === undefined} {...field}>
      <option value="">{none ?? "Choose…"}</option>
      {[...names].map((name) => (
        <option key={name}>{name}</option>
      ))}
    </SelectField>
  );
}
