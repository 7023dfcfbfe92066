import { Workflow } from "lucide-react";
import type { ReactNode } from "react";
import { introspect } from "../graphql/introspect";
import { useLoad } from "../state/load";
import { href, useRoute } from "../state/route";
import { Empty, Loaded } from "../ui/notice";
import { Page, Tabs } from "../ui/page";
import { Diagram } from "./diagram";
import { activeSdl } from "./import";
import { SchemaEditor } from "./schema-editor";

export function SchemaPage(): ReactNode {
  const view = useRoute().options.get("view") === "diagram" ? "Diagram" : "Editor";
  const tabs = [
    ["Editor", href(["schema"])],
    ["Diagram", href(["schema"], { view: "diagram" })],
  ] as const;
  return (
    <Page title="Schema" beside={<Tabs current={view} tabs={tabs} />}>
      {view === "Editor" ? <EditorView /> : <DiagramView />}
    </Page>
  );
}

function EditorView(): ReactNode {
  return (
    <Loaded from={useLoad(activeSdl)} what="the schema's source">
      {(sdl) => <SchemaEditor active={sdl} />}
    </Loaded>
  );
}

function DiagramView(): ReactNode {
  const action = (
    <a className="button primary" href={href(["schema"])}>
      Import a schema
    </a>
  );
  return (
    <Loaded from={useLoad(introspect)} what="the schema">
      {(schema) =>
        schema ? (
          <Diagram schema={schema} />
        ) : (
          <Empty icon={Workflow} title="No schema yet" action={action}>
            Its types and their relations will be drawn here.
          </Empty>
        )
      }
    </Loaded>
  );
}
