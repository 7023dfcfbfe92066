import { ListOrdered } from "lucide-react";
import type { ReactNode } from "react";
import { sourceOf } from "../fql/layout";
import { useAction, useLoad } from "../state/load";
import { href, useRoute, visit } from "../state/route";
import { Browser } from "../ui/browser";
import { Code } from "../ui/code";
import { DeleteButton } from "../ui/delete-button";
import { ErrorNotice } from "../ui/notice";
import { Badge, Facts, Page, Tabs } from "../ui/page";
import { type Index, listIndexes } from "./index-model";
import { IndexSearch } from "./index-search";
import { NewIndex } from "./new-index";

export function IndexesPage(): ReactNode {
  const { path } = useRoute();
  return (
    <Browser
      title="Indexes"
      noun="index"
      icon={ListOrdered}
      items={useLoad(listIndexes)}
      introduction="An index finds documents by their fields, and sorts them. Each query in a GraphQL schema gets one."
      badge={({ origin }) => "method" in origin && <Badge>v10</Badge>}
      detail={(index) => <IndexView key={index.name} index={index} />}
      newDialog={<NewIndex onClose={() => visit(href(path))} />}
    />
  );
}

function IndexView({ index }: { index: Index }): ReactNode {
  const { name, origin } = index;
  const view = useRoute().options.has("definition") ? "Definition" : "Search";
  const action = useAction();
  const columns = (names: readonly string[]): ReactNode =>
    names.length === 0 ? "None" : names.map((each, position) => <code key={position}>{each}</code>);
  const sources = index.sources.map((source) => (
    <a key={source} href={href(["collections", source])}>
      {source}
    </a>
  ));
  const remove = "definition" in origin && (
    <DeleteButton
      noun="index"
      target={origin.definition}
      consequence="Queries that use it will fail, and it no longer keeps values unique. No document is deleted."
      then={href(["indexes"])}
      action={action}
    />
  );
  return (
    <Page title={name} beside={index.isUnique && <Badge tone="info">Unique</Badge>} actions={remove}>
      <ErrorNotice error={action.error} />
      <Facts facts={{ Source: sources, Terms: columns(index.terms), Values: columns(index.values) }} />
      <Tabs
        current={view}
        tabs={[
          ["Search", href(["indexes", name])],
          ["Definition", href(["indexes", name], { definition: "1" })],
        ]}
      />
      {view === "Search" ? (
        <IndexSearch index={index} />
      ) : (
        <div className="content stack">
          {"method" in origin && (
            <p className="muted">The collection {origin.collection} declares it, in FSL or FQL v10.</p>
          )}
          <Code text={sourceOf(index.source)} />
        </div>
      )}
    </Page>
  );
}
