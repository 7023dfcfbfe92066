import { CornerDownLeft } from "lucide-react";
import { memo, type ReactNode } from "react";
import { describeActor } from "../run-as/actor";
import { Explanation } from "../run-as/explanation";
import { IconButton } from "../ui/button";
import { Code } from "../ui/code";
import { Spinner } from "../ui/notice";
import { Badge } from "../ui/page";
import { type Entry, input } from "./transcript";

export const EntryView = memo(function EntryView({
  entry: { text, actor, run },
}: {
  entry: Entry;
}): ReactNode {
  return (
    <article className="entry">
      <header>
        <Code text={text} />
        {actor && <Badge tone="warning">as {describeActor(actor)}</Badge>}
        {run && <Badge>{run.language}</Badge>}
        {run && <small>{run.milliseconds} ms</small>}
        <IconButton icon={CornerDownLeft} label="Put in the editor" onClick={() => input.set(text)} />
      </header>
      {!run && <Spinner />}
      {run?.outputs.map(({ result, fault, log, explanation }, index) => (
        <div key={index} className="output">
          <div>
            {log && <pre className="code muted">{log}</pre>}
            {result !== undefined && <Code text={result} />}
            {fault !== undefined && <pre className="code failed">{fault}</pre>}
          </div>
          {explanation && <Explanation explanation={explanation} />}
        </div>
      ))}
    </article>
  );
});
