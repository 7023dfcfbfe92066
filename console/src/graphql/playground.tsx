import { useEditorContext } from "@graphiql/react";
import type { Value } from "@server/values/value";
import { GraphiQL } from "graphiql";
import type { GraphQLSchema } from "graphql";
import { type KeyboardEvent, type ReactNode, type RefObject, useEffect, useRef, useState } from "react";
import { actor } from "../run-as/actor";
import { Explanation } from "../run-as/explanation";
import { storageFor } from "../state/session";
import { useStore } from "../state/store";
import { theme } from "../state/theme";
import { createFetcher } from "./fetcher";
import { firstQueries } from "./first-query";

const storage = storageFor("graphiql");

export function Playground({ schema }: { schema: GraphQLSchema }): ReactNode {
  const [explanation, setExplanation] = useState<Value>();
  const variables = useRef(() => "");
  const unsubscribe = useRef<() => void>(null);
  const [fetcher] = useState(() =>
    createFetcher({
      variablesText: () => variables.current(),
      onSubscribe: (stop) => (unsubscribe.current = stop),
      onExplanation: setExplanation,
    }),
  );
  const [tabs] = useState(() => firstQueries(schema).map((query) => ({ query })));
  const lastKey = useRef("");
  useEffect(() => () => unsubscribe.current?.(), []);
  useEffect(() => actor.subscribe(() => setExplanation(undefined)), []);

  /** GraphiQL's editors indent on Tab, so Escape and then Tab is the way out of them. */
  function letTabLeave(event: KeyboardEvent): void {
    if (event.key === "Tab" && lastKey.current === "Escape") event.stopPropagation();
    if (event.key !== "Shift") lastKey.current = event.key;
  }

  return (
    <div className="playground" onKeyDownCapture={letTabLeave}>
      <GraphiQL
        fetcher={fetcher}
        schema={schema}
        storage={storage}
        defaultTabs={tabs}
        defaultQuery=""
        forcedTheme={useStore(theme)}
        shouldPersistHeaders={false}
        defaultEditorToolsVisibility={false}
      >
        <GraphiQL.Logo>
          <VariablesLink into={variables} />
        </GraphiQL.Logo>
        {explanation && (
          <GraphiQL.Footer>
            <Explanation explanation={explanation} />
          </GraphiQL.Footer>
        )}
      </GraphiQL>
    </div>
  );
}

/** Only a child of GraphiQL can reach its editors. */
function VariablesLink({ into }: { into: RefObject<() => string> }): null {
  const { variableEditor } = useEditorContext({ nonNull: true });
  useEffect(() => {
    into.current = () => variableEditor?.getValue() ?? "";
  }, [into, variableEditor]);
  return null;
}
