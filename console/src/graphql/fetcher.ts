import { type Value, valueAt } from "@server/values/value";
import type { GraphiQLProps } from "graphiql";
import { getOperationAST, OperationTypeNode } from "graphql";
import { type Headers, jsonOf, post } from "../api/http";
import { actorHeaders } from "../run-as/actor";
import { asError } from "../state/load";
import { parseExactly } from "./exact-json";
import { subscribe } from "./subscribe";

type Fetcher = GraphiQLProps["fetcher"];
type Result = Awaited<ReturnType<Fetcher>>;

interface Hooks {
  /** GraphiQL's own reading of them rounds large integers. */
  readonly variablesText: () => string;
  readonly onSubscribe: (unsubscribe: () => void) => void;
  readonly onExplanation: (explanation: Value | undefined) => void;
}

export function createFetcher({ variablesText, onSubscribe, onExplanation }: Hooks): Fetcher {
  async function send(params: object, headers: Headers): Promise<unknown> {
    const answer = await post("/graphql", JSON.stringify(params), headers);
    const explanation = valueAt(jsonOf(answer), "extensions", "explanation");
    onExplanation(explanation);
    const result = parseExactly(answer.text) as { extensions?: unknown };
    if (explanation) delete result.extensions;
    return result;
  }

  return ({ query, operationName, variables }, { headers: typed = {}, documentAST } = {}) => {
    const params = {
      query,
      operationName: operationName ?? undefined,
      variables: variables ? (parseExactly(variablesText()) as Record<string, unknown>) : undefined,
    };
    const own = Object.entries(typed).map(([name, value]) => [name.toLowerCase(), String(value)] as const);
    const headers = { "content-type": "application/json", ...actorHeaders(), ...Object.fromEntries(own) };
    onExplanation(undefined);
    if (
      documentAST &&
      getOperationAST(documentAST, operationName)?.operation === OperationTypeNode.SUBSCRIPTION
    )
      return {
        subscribe(observer: Parameters<typeof subscribe>[2]) {
          const unsubscribe = subscribe(params, headers, observer);
          onSubscribe(unsubscribe);
          return { unsubscribe };
        },
      } as Result;
    return send(params, headers).catch((thrown: unknown) => ({
      errors: [{ message: asError(thrown).message }],
    })) as Promise<Result>;
  };
}
