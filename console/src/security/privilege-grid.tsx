import { Check, Code2, Minus, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Language } from "../api/definitions";
import { useLoad } from "../state/load";
import { IconButton } from "../ui/button";
import { Code } from "../ui/code";
import { Table } from "../ui/table";
import { GrantDialog } from "./grant-dialog";
import type { Grant } from "./grants";
import { ResourcePicker } from "./resource-picker";
import { ACTIONS, appliesTo, listResources, resourceOf } from "./resources";
import type { Privilege } from "./role-model";

interface Props {
  readonly language: Language;
  readonly privileges: readonly Privilege[];
  readonly onChange: (privileges: readonly Privilege[]) => void;
}

export function PrivilegeGrid({ language, privileges, onChange }: Props): ReactNode {
  const known = useLoad(listResources, language).data ?? [];
  const [cell, setCell] = useState<{ row: number; action: string }>();
  const rows = privileges.map(({ resource, actions }) => ({
    ...resourceOf(resource, known, actions.has("call")),
    actions,
  }));
  const edited = cell && rows[cell.row];

  function set(row: number, action: string, grant: Grant): void {
    const privilege = privileges[row];
    if (!privilege) return;
    const actions = new Map(privilege.actions).set(action, grant);
    if (!grant) actions.delete(action);
    onChange(privileges.with(row, { ...privilege, actions }));
  }

  return (
    <section className="panel">
      <header>
        <div>
          <h2>Privileges</h2>
          <small>Nothing is allowed unless a role grants it. Choose a cell to change it.</small>
        </div>
        <ResourcePicker
          resources={known.filter(
            ({ name, kind }) => !rows.some((row) => row.name === name && row.kind === kind),
          )}
          onPick={({ value }) => onChange([...privileges, { resource: value, actions: new Map() }])}
        />
      </header>
      {rows.length === 0 ? (
        <p className="muted">None yet.</p>
      ) : (
        <div className="grid">
          <Table label="Privileges" columns={["Resource", ...ACTIONS.map(([, label]) => label), ""]}>
            {rows.map((resource, row) => (
              <tr key={row}>
                <th scope="row">
                  {resource.name} <small>{resource.kind}</small>
                </th>
                {ACTIONS.map(([action]) => (
                  <td key={action}>
                    {(appliesTo(resource, action) || resource.actions.get(action)) && (
                      <Cell
                        label={`${action} on ${resource.name}`}
                        grant={resource.actions.get(action) ?? false}
                        onClick={() => setCell({ row, action })}
                      />
                    )}
                  </td>
                ))}
                <td>
                  <IconButton
                    icon={X}
                    label={`Remove ${resource.name}`}
                    onClick={() => onChange(privileges.toSpliced(row, 1))}
                  />
                </td>
              </tr>
            ))}
          </Table>
        </div>
      )}
      {rows.flatMap(({ name, actions }, row) =>
        Array.from(
          actions,
          ([action, grant]) =>
            typeof grant !== "boolean" && (
              <div key={`${row} ${action}`} className="condition">
                <span>
                  <b>{name}</b> <span className="muted">{action} if</span>
                </span>
                <Code text={grant.text} />
              </div>
            ),
        ),
      )}
      {edited && (
        <GrantDialog
          title={`${cell.action} on ${edited.name}`}
          subject={edited.kind === "Index" ? "unrestricted_read" : cell.action}
          language={language}
          grant={edited.actions.get(cell.action) ?? false}
          onChange={(grant) => set(cell.row, cell.action, grant)}
          onClose={() => setCell(undefined)}
        />
      )}
    </section>
  );
}

function Cell({ label, grant, onClick }: { label: string; grant: Grant; onClick: () => void }): ReactNode {
  const [state, Icon] = grant === true ? ["always", Check] : grant ? ["predicate", Code2] : ["never", Minus];
  const title = `${label}: ${state}`;
  return (
    <button type="button" className={`grant ${state}`} aria-label={title} title={title} onClick={onClick}>
      <Icon aria-hidden />
    </button>
  );
}
