import type { ReactNode } from "react";
import { RunAs } from "../run-as/run-as";
import { useLoad } from "../state/load";
import { CopyButton } from "../ui/copy-button";
import { Loaded } from "../ui/notice";
import { Page } from "../ui/page";
import { introspect } from "./introspect";
import { Playground } from "./playground";
import { Welcome } from "./welcome";

export function GraphqlPage(): ReactNode {
  const schema = useLoad(introspect);
  const url = `${location.origin}/graphql`;
  const endpoint = (
    <div className="row tight">
      <span className="mono muted">{url}</span>
      <CopyButton label="Copy the endpoint" text={url} />
    </div>
  );
  return (
    <Page title="GraphQL" beside={endpoint} actions={schema.data && <RunAs />}>
      <Loaded from={schema} what="the schema">
        {(found) => (found ? <Playground schema={found} /> : <Welcome />)}
      </Loaded>
    </Page>
  );
}
