import { type ReactNode, useState } from "react";
import { sourceOf } from "../fql/layout";
import { refresh, useAction } from "../state/load";
import { announce } from "../state/prompts";
import { href, moveOn, useUnsaved } from "../state/route";
import { Button } from "../ui/button";
import { Editor } from "../ui/editor";
import { TextField } from "../ui/fields";
import { ErrorNotice } from "../ui/notice";
import type { Doc } from "./document";
import { createDocument, editDocument } from "./writes";

/** Edits `doc`, or makes a new one. */
export function DocumentForm({ collection, doc }: { collection: string; doc?: Doc }): ReactNode {
  const [initial] = useState(() => ({ text: doc ? sourceOf(doc.data) : "{\n  \n}", ttl: doc?.ttl ?? "" }));
  const [text, setText] = useState(initial.text);
  const [ttl, setTtl] = useState(initial.ttl);
  const [password, setPassword] = useState("");
  const [id, setId] = useState("");
  const { run, error, isBusy } = useAction();
  const hasChanges = text !== initial.text || ttl !== initial.ttl || password !== "";
  useUnsaved(hasChanges);

  const save = (): void =>
    run(async () => {
      const draft = { text, ttl: ttl.trim(), password };
      if (doc) await editDocument(doc, draft);
      const saved = doc ?? (await createDocument(collection, id.trim(), draft));
      announce(doc ? "Saved the document" : "Created the document");
      moveOn(href(["collections", collection, saved.id]));
      refresh();
    });

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        save();
      }}
    >
      <div className="content stack">
        <div className="field grows">
          <Editor
            label="Fields"
            startLine={doc ? undefined : 2}
            value={text}
            onChange={setText}
            marks={error}
            onSubmit={save}
          />
          <small>
            Written as in FQL v4: <code>2</code> is an integer and <code>2.0</code> a double, with{" "}
            <code>Time("…")</code>, <code>Date("…")</code> and <code>Ref(Collection("…"), "id")</code>.
          </small>
        </div>
        <div className="columns">
          {!doc && (
            <TextField label="Id" placeholder="Automatic" inputMode="numeric" value={id} onChange={setId} />
          )}
          <TextField
            label="Expires (ttl)"
            placeholder={doc ? "Never" : "The collection's default"}
            title="A time such as 2030-01-31T12:00:00Z"
            value={ttl}
            onChange={setTtl}
          />
          <TextField
            label="Set a password"
            type="password"
            autoComplete="new-password"
            placeholder={doc ? "Unchanged" : "None"}
            value={password}
            onChange={setPassword}
          />
        </div>
        <ErrorNotice error={error} />
      </div>
      <footer>
        <a className="button" href={href(["collections", collection, ...(doc ? [doc.id] : [])])}>
          Cancel
        </a>
        <Button type="submit" look="primary" disabled={doc && !hasChanges} aria-busy={isBusy}>
          {doc ? "Save" : "Create"}
        </Button>
      </footer>
    </form>
  );
}
