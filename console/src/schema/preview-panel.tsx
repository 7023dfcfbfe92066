import { ListOrdered, SquareFunction, Table2 } from "lucide-react";
import type { ReactNode } from "react";
import { href } from "../state/route";
import { Notice } from "../ui/notice";
import { Badge } from "../ui/page";
import type { Change, Preview } from "./import";

const KINDS = {
  collection: { icon: Table2, page: "collections" },
  index: { icon: ListOrdered, page: "indexes" },
  function: { icon: SquareFunction, page: "functions" },
};

const ACTIONS = {
  create: ["New", "accent"],
  adopt: ["Adopted", "info"],
  release: ["Leaves the API", "warning"],
  recreate: ["Deleted, made anew", "error"],
  delete: ["Deleted", "error"],
  keep: ["Kept", undefined],
} as const;

export function PreviewPanel({ preview }: { preview: Preview | undefined }): ReactNode {
  if (!preview)
    return (
      <p className="muted">
        Preview checks the schema, and lists the collections, indexes and functions that it would make.
      </p>
    );
  const { errors, changes } = preview;
  return (
    <section className="stack" aria-label="Preview">
      <h2>
        {errors.length > 0
          ? `${errors.length} ${errors.length === 1 ? "problem" : "problems"}`
          : "What this import does"}
      </h2>
      {errors.map(({ message, line }, index) => (
        <Notice key={index} tone="error">
          {line !== undefined && <b>Line {line}: </b>}
          {message}
        </Notice>
      ))}
      <ChangeList changes={changes} />
    </section>
  );
}

export function Imported({ changes }: { changes: readonly Change[] }): ReactNode {
  const hasStubs = changes.some(({ kind, action }) => kind === "function" && action === "create");
  return (
    <section className="stack" aria-label="Imported">
      <h2>Imported</h2>
      <a className="button primary" href={href(["graphql"])}>
        Run a query
      </a>
      {hasStubs && (
        <Notice tone="info">A new function behind a @resolver is a stub until you give it a body.</Notice>
      )}
      <ChangeList changes={changes} hasLinks />
    </section>
  );
}

function ChangeList({ changes, hasLinks }: { changes: readonly Change[]; hasLinks?: boolean }): ReactNode {
  const ordered = changes.toSorted((a, b) => Number(a.action === "keep") - Number(b.action === "keep"));
  return (
    <ul className="change-list">
      {ordered.map(({ kind, name, action }) => {
        const { icon: Icon, page } = KINDS[kind];
        const [label, tone] = ACTIONS[action];
        return (
          <li key={`${kind} ${name}`} title={`${kind} ${name}`}>
            <Icon role="img" aria-label={kind} />
            <span className="clipped">
              {hasLinks && action !== "delete" ? <a href={href([page, name])}>{name}</a> : name}
            </span>
            <Badge tone={tone}>{label}</Badge>
          </li>
        );
      })}
    </ul>
  );
}
