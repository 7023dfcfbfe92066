import { Eraser, History, Play, SquareTerminal } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { RunAs } from "../run-as/run-as";
import { useStore } from "../state/store";
import { Button, IconButton } from "../ui/button";
import { Code } from "../ui/code";
import { Editor } from "../ui/editor";
import { LANGUAGES, Segments } from "../ui/fields";
import { Empty } from "../ui/notice";
import { Page } from "../ui/page";
import { EntryView } from "./entry";
import { HistoryDialog } from "./history-dialog";
import { history, input, language, remember, submit, transcript } from "./transcript";

const CHOICES = [["auto", "Auto"], ...LANGUAGES] as const;
const EXAMPLES = ["Paginate(Collections())", "Collection.all().map(.name)"];

export function ShellPage(): ReactNode {
  const entries = useStore(transcript);
  const [showsHistory, setShowsHistory] = useState(false);
  const log = useRef<HTMLDivElement>(null);
  useEffect(() => {
    log.current?.lastElementChild?.scrollIntoView({ block: "start" });
  }, [entries]);

  const choice = (
    <Segments
      label="Language"
      value={useStore(language)}
      choices={CHOICES}
      onChange={(next) => language.set(next)}
    />
  );
  const actions = (
    <>
      <IconButton icon={History} label="History" onClick={() => setShowsHistory(true)} />
      <IconButton icon={Eraser} label="Clear the screen" onClick={() => transcript.set([])} />
      <RunAs />
    </>
  );
  const examples = EXAMPLES.map((text) => (
    <button key={text} type="button" className="pick" onClick={() => input.set(text)}>
      <Code text={text} />
    </button>
  ));
  return (
    <Page title="Shell" beside={choice} actions={actions}>
      {entries.length === 0 ? (
        <Empty icon={SquareTerminal} title="Run FQL" action={examples}>
          Type or paste either version. Each statement of v4 is one transaction, and so is a whole text of
          v10.
        </Empty>
      ) : (
        <div ref={log} className="content stack" role="log" aria-label="Results" tabIndex={0}>
          {entries.map((entry) => (
            <EntryView key={entry.id} entry={entry} />
          ))}
        </div>
      )}
      <Prompt />
      {showsHistory && <HistoryDialog onClose={() => setShowsHistory(false)} />}
    </Page>
  );
}

function Prompt(): ReactNode {
  const text = useStore(input);

  function run(): void {
    const typed = input.get().trim();
    if (typed === "") return;
    input.set("");
    void submit(typed);
    remember(typed);
  }

  /** Only from an empty editor or a recalled entry, so that nothing typed is lost. */
  function recall(step: -1 | 1): boolean {
    const texts = ["", ...history.get()];
    const position = texts.indexOf(input.get());
    const other = position === -1 ? undefined : texts[position - step];
    if (other !== undefined) input.set(other);
    return other !== undefined;
  }

  return (
    <div className="prompt">
      <Editor
        label="Query"
        placeholder="A query in FQL v4 or v10"
        startLine={1}
        value={text}
        onChange={(next) => input.set(next)}
        onSubmit={run}
        onRecall={recall}
      />
      <div className="row spread">
        <small>
          <kbd>Ctrl</kbd> <kbd>Enter</kbd> runs · <kbd>↑</kbd> recalls · <kbd>Ctrl</kbd> <kbd>Space</kbd>{" "}
          completes
        </small>
        <Button look="primary" icon={Play} onClick={run}>
          Run
        </Button>
      </div>
    </div>
  );
}
