import { FileUp, Sparkles } from "lucide-react";
import type { ReactNode } from "react";
import { importSchema } from "../schema/import";
import { refresh, useAction } from "../state/load";
import { announce } from "../state/prompts";
import { href } from "../state/route";
import { Button } from "../ui/button";
import { Code } from "../ui/code";
import { ErrorNotice } from "../ui/notice";

const EXAMPLE = `type Todo {
  title: String!
  done: Boolean
  list: List
}

type List {
  name: String! @unique
  todos: [Todo!] @relation
}

type Query {
  allTodos: [Todo!]
  listByName(name: String!): List
}
`;

export function Welcome(): ReactNode {
  const { run, error, isBusy } = useAction();
  async function importExample(): Promise<void> {
    await importSchema(EXAMPLE, "merge");
    announce("Imported the example");
    refresh();
  }
  return (
    <div className="content">
      <div className="welcome">
        <div className="stack">
          <h2>From types to an API</h2>
          <p className="muted">This database has no GraphQL schema yet.</p>
          <ol>
            <li>
              <b>Import a schema.</b> Each type gets a collection, with queries and mutations to read and
              write it.
            </li>
            <li>
              <b>Run a first query.</b> A mutation and a query for your types will be waiting here.
            </li>
            <li>
              <b>Connect an app.</b> Make a <a href={href(["keys"])}>key</a>, and send it as a bearer token to{" "}
              <code>{location.origin}/graphql</code>.
            </li>
          </ol>
          <div className="row">
            <a className="button primary" href={href(["schema"])}>
              <FileUp aria-hidden />
              Import a schema
            </a>
            <Button icon={Sparkles} aria-busy={isBusy} onClick={() => run(importExample)}>
              Use this example
            </Button>
          </div>
          <ErrorNotice error={error} />
        </div>
        <div className="card">
          <Code mode="sdl" text={EXAMPLE} />
        </div>
      </div>
    </div>
  );
}
