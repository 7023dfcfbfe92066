import { FileUp } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { refresh, useAction } from "../state/load";
import { announce, confirm } from "../state/prompts";
import { useUnsaved } from "../state/route";
import { Button } from "../ui/button";
import { Editor } from "../ui/editor";
import { Segments } from "../ui/fields";
import { ErrorNotice } from "../ui/notice";
import { importSchema, type Mode, type Preview, previewImport, readSdlFile } from "./import";
import { Imported, PreviewPanel } from "./preview-panel";

const MODES = [
  ["replace", "Replace"],
  ["merge", "Merge"],
  ["override", "Override"],
] as const;

const EFFECTS: Record<Mode, string> = {
  replace: "This text becomes the whole schema. No data is deleted.",
  merge: "This text is added to the present schema. Nothing is removed.",
  override: "Deletes all that imports have made, with its documents, and starts again.",
};

const PLURALS = { collection: "Collections", function: "Functions", index: "Indexes" };
const MAX_NAMES = 5;

export function SchemaEditor({ active }: { active: string }): ReactNode {
  const [saved, setSaved] = useState(active);
  const [text, setText] = useState(active);
  const [mode, setMode] = useState<Mode>("replace");
  const [tried, setTried] = useState<{ text: string; mode: Mode; preview: Preview; isImported?: boolean }>();
  const current = tried?.text === text && tried.mode === mode ? tried : undefined;
  const picker = useRef<HTMLInputElement>(null);
  const { run, error, isBusy } = useAction();
  useUnsaved(text !== saved);

  async function preview(sdl = text): Promise<Preview> {
    const found = await previewImport(sdl, mode);
    setTried({ text: sdl, mode, preview: found });
    return found;
  }

  async function open(file: File): Promise<void> {
    const sdl = (await readSdlFile(file)).replace(/\r\n?/g, "\n");
    setText(sdl);
    await preview(sdl);
  }

  async function apply(): Promise<void> {
    const found = await preview();
    if (found.errors.length > 0 || !(await agrees(found, active))) return;
    await importSchema(text, mode);
    setSaved(text);
    setTried({ text, mode, preview: found, isImported: true });
    announce("Imported the schema");
    refresh();
  }

  const check = (): void => run(() => preview());
  return (
    <div className="schema-editor">
      <Editor
        label="Schema"
        mode="sdl"
        placeholder={"type Todo {\n  title: String!\n}\n\ntype Query {\n  allTodos: [Todo!]\n}"}
        value={text}
        onChange={setText}
        onSubmit={check}
        marks={current?.preview.errors}
      />
      <aside>
        <div className="content stack">
          <Button icon={FileUp} onClick={() => picker.current?.click()}>
            Open a file
          </Button>
          <input
            ref={picker}
            type="file"
            hidden
            accept=".gql,.graphql,.graphqls,.txt"
            onChange={({ target }) => {
              const file = target.files?.[0];
              if (file) run(() => open(file));
              target.value = "";
            }}
          />
          <div className="field">
            <Segments label="Mode" value={mode} choices={MODES} onChange={setMode} />
            <small>{EFFECTS[mode]}</small>
          </div>
          <ErrorNotice error={error} />
          {current?.isImported ? (
            <Imported changes={current.preview.changes} />
          ) : (
            <PreviewPanel preview={current?.preview} />
          )}
        </div>
        <footer>
          <Button disabled={text.trim() === ""} onClick={check}>
            Preview
          </Button>
          <Button
            look={mode === "override" ? "danger" : "primary"}
            disabled={text.trim() === ""}
            aria-busy={isBusy}
            onClick={() => run(apply)}
          >
            Import
          </Button>
        </footer>
      </aside>
    </div>
  );
}

/** Asks before an import that deletes something, takes it out of the API, or undoes somebody else's. */
async function agrees({ active, changes }: Preview, opened: string): Promise<boolean> {
  const namesOf = (...actions: string[]): string =>
    Object.entries(PLURALS)
      .map(([kind, label]) => {
        const names = changes
          .filter((each) => each.kind === kind && actions.includes(each.action))
          .map(({ name }) => name);
        const more = names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "";
        return names.length > 0 ? `\n${label}: ${names.slice(0, MAX_NAMES).join(", ")}${more}` : "";
      })
      .join("");
  const [deleted, released] = [namesOf("delete", "recreate"), namesOf("release")];
  const message = [
    (active ?? "") !== opened && "Someone else has imported a schema since you opened this one.",
    deleted && `These are deleted, with all their documents and history:${deleted}`,
    released && `These leave the GraphQL API, and keep their data:${released}`,
  ]
    .filter(Boolean)
    .join("\n\n");
  const phrase = deleted ? "override" : undefined;
  return (
    message === "" || (await confirm({ title: "Import this schema?", message, action: "Import", phrase }))
  );
}
