import { type Fields, fields } from "@server/values/value";
import { History as HistoryIcon, RotateCcw } from "lucide-react";
import { type ReactNode, useCallback, useRef } from "react";
import { dateOf, formatDate, isoOf } from "../fql/times";
import { refresh, useAction, useLoad } from "../state/load";
import { announce, confirm } from "../state/prompts";
import { href } from "../state/route";
import { Button } from "../ui/button";
import { Empty, ErrorNotice, Loaded } from "../ui/notice";
import { Badge } from "../ui/page";
import { Moment, ValueTree } from "../ui/value";
import type { Doc } from "./document";
import { type Difference, differences, readHistory, type Version } from "./history";
import { restoreVersion } from "./writes";

const STEP = 25;
const VERBS: Record<string, string> = { create: "Created", update: "Updated", delete: "Deleted" };

export function Timeline({ collection, id }: { collection: string; id: string }): ReactNode {
  // As an argument of the load, a new count would blank the list and lose the reader's place.
  const count = useRef(STEP);
  const history = useLoad(useCallback(() => readHistory(collection, id, count.current), [collection, id]));
  function showOlder(): void {
    count.current += STEP;
    refresh();
  }
  const { run, error } = useAction();

  async function restore(version: Version, old: Doc, current: Doc | null): Promise<void> {
    const message = current
      ? "Its fields become those of that version. The present version stays in the history, and the expiry and password stay as they are."
      : "The document is created again under its id, with the fields of that version. Its password and tokens do not come back.";
    const title = `Restore the version of ${formatDate(dateOf(version.ts))}?`;
    if (!(await confirm({ title, message, action: "Restore" }))) return;
    await restoreVersion(current, old, version);
    announce("Restored the version");
    refresh();
  }

  return (
    <Loaded from={history} what="the history">
      {({ versions, hasOlder }) =>
        versions.length === 0 ? (
          <Empty icon={HistoryIcon} title="No history">
            None is kept for this id, or this secret may not read it.
          </Empty>
        ) : (
          <div className="content stack">
            <ErrorNotice error={error} />
            <ol className="timeline">
              {versions.map((version, index) => {
                const { ts, action, doc } = version;
                const current = versions[0]?.doc ?? null;
                const differs = doc && (!current || differences(current.members, doc.members).length > 0);
                return (
                  <li key={ts} className={action}>
                    <header className="row">
                      <b>{VERBS[action]}</b>
                      <a
                        href={href(["collections", collection], { at: isoOf(ts) })}
                        title="View the collection as of then"
                      >
                        <Moment ts={ts} />
                      </a>
                      {index === 0 && doc && <Badge tone="accent">Current</Badge>}
                      {differs && (
                        <Button icon={RotateCcw} onClick={() => run(() => restore(version, doc, current))}>
                          Restore
                        </Button>
                      )}
                    </header>
                    {doc && <Changes changes={changesOf(doc, version.previous)} />}
                  </li>
                );
              })}
            </ol>
            {hasOlder && <Button onClick={showOlder}>Show older versions</Button>}
          </div>
        )
      }
    </Loaded>
  );
}

function changesOf(doc: Doc, previous: Doc | null): Difference[] {
  const expiry = (ttl = ""): Fields => fields({ "(ttl)": ttl ? fields({ "@ts": ttl }) : undefined });
  return [
    ...differences(previous?.members, doc.members),
    ...differences(expiry(previous?.ttl), expiry(doc.ttl)),
  ];
}

function Changes({ changes }: { changes: readonly Difference[] }): ReactNode {
  if (changes.length === 0) return <p className="muted">No field changed.</p>;
  return (
    <dl className="changes">
      {changes.map(({ path, before, after }, index) => (
        <div key={index}>
          <dt>{path}</dt>
          <dd>
            {before !== undefined && (
              <del>
                <ValueTree value={before} />
              </del>
            )}
            {after !== undefined && (
              <ins>
                <ValueTree value={after} />
              </ins>
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}
