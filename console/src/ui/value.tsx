import { escapeControls } from "@server/udf/v4/text";
import { isArray, isFields, type Value } from "@server/values/value";
import { ArrowUpRight } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { dateOf, formatDate, isoOf } from "../fql/times";
import { literalOf, membersOf, type RefParts, refParts, textAt } from "../fql/values";
import { href, useRoute } from "../state/route";

const PAGES = ["collections", "indexes", "functions", "roles"];
const MAX_INLINE_ITEMS = 6;
const MAX_INLINE_TEXT = 200;
const MAX_INLINE_DEPTH = 3;

/** A link from a view of the past stays in the past. */
function RefLink({ parts: { id, kind, collection } }: { parts: RefParts }): ReactNode {
  const at = useRoute().options.get("at") ?? undefined;
  const address = collection === undefined ? href([kind, id]) : href(["collections", collection, id], { at });
  return (
    <a className="ref" href={address}>
      {collection !== undefined && <b>{collection}</b>}
      {id}
      <ArrowUpRight aria-hidden />
    </a>
  );
}

function Scalar({ value }: { value: Value }): ReactNode {
  const parts = refParts(value);
  if (parts && (parts.collection !== undefined || PAGES.includes(parts.kind)))
    return <RefLink parts={parts} />;
  const time = textAt(value, "@ts") || textAt(value, "@date");
  if (time) return <span className="mono cm-meta">{time}</span>;
  const style = typeof value === "bigint" || typeof value === "number" ? "number" : "atom";
  return <span className={`mono cm-${isFields(value) ? "def" : style}`}>{literalOf(value)}</span>;
}

/** On one line, cut short: for a cell of a table. */
export function InlineValue({ value, depth = 0 }: { value: Value; depth?: number }): ReactNode {
  if (typeof value === "string") {
    const text = escapeControls(value.slice(0, MAX_INLINE_TEXT));
    return depth === 0 && text ? text : <span className="mono cm-string">"{text}"</span>;
  }
  const members = isArray(value) ? value : membersOf(value);
  if (!members) return <Scalar value={value} />;
  const entries = [...members.entries()];
  const shown = entries.slice(0, depth < MAX_INLINE_DEPTH ? MAX_INLINE_ITEMS : 0);
  return (
    <span className="mono muted">
      {isArray(value) ? "[" : "{"}
      {shown.map(([key, member], index) => (
        <Fragment key={key}>
          {index > 0 && ", "}
          {typeof key === "string" && `${key}: `}
          <InlineValue value={member} depth={depth + 1} />
        </Fragment>
      ))}
      {shown.length < entries.length && " …"}
      {isArray(value) ? "]" : "}"}
    </span>
  );
}

/** In full, with a row for each member. */
export function ValueTree({ value }: { value: Value }): ReactNode {
  if (typeof value === "string" && value !== "") return <bdi className="text">{value}</bdi>;
  const entries = [...((isArray(value) ? value : membersOf(value))?.entries() ?? [])];
  if (entries.length === 0) return <InlineValue value={value} />;
  return (
    <dl className="tree">
      {entries.map(([key, member]) => (
        <Fragment key={key}>
          <dt>{escapeControls(String(key))}</dt>
          <dd>
            <ValueTree value={member} />
          </dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function Moment({ ts }: { ts: bigint }): ReactNode {
  return (
    <time dateTime={isoOf(ts)} title={isoOf(ts)}>
      {formatDate(dateOf(ts))}
    </time>
  );
}
