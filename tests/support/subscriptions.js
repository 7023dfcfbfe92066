/** GraphQL subscriptions through the real clients. */
const { EventEmitter, on } = require("node:events");
const graphqlSse = require("graphql-sse");
const graphqlWs = require("graphql-ws");
const { WebSocket } = require("ws");

const socketUrl = (url) => `${url.replace("http", "ws")}/graphql`;

/** What is `put` comes out of `take(count)`, in order. */
function mailbox() {
  const emitter = new EventEmitter();
  const items = on(emitter, "item");
  return {
    put: (item) => emitter.emit("item", item),
    async take(count) {
      const taken = [];
      while (taken.length < count) taken.push((await items.next()).value[0]);
      return taken;
    },
  };
}

function socketClient({ url, secret }, options) {
  return graphqlWs.createClient({
    url: socketUrl(url),
    webSocketImpl: WebSocket,
    connectionParams: { authorization: `Bearer ${secret}` },
    retryAttempts: 0,
    ...options,
  });
}

/**
 * Each resolves once the operation has begun. `take` gives its results and then "end"; the errors that end it come
 * as `{errors}` just before that, and a lost connection as `{lost}`.
 */
const TRANSPORTS = {
  async "graphql-ws"(caller, query, variables) {
    const { put, take } = mailbox();
    const client = socketClient(caller);
    const stop = client.subscribe(
      { query, variables },
      {
        next: put,
        complete: () => put("end"),
        error: (errors) => [Array.isArray(errors) ? { errors } : { lost: errors.code }, "end"].forEach(put),
      },
    );
    // It runs after the subscription has begun.
    await new Promise((resolve) =>
      client.subscribe({ query: "{ __typename }" }, { next() {}, complete: resolve, error: resolve }),
    );
    return { take, stop };
  },

  "graphql-sse"({ url, secret }, query, variables) {
    const { put, take } = mailbox();
    const headers = { authorization: `Bearer ${secret}` };
    const client = graphqlSse.createClient({ url: `${url}/graphql`, headers, retryAttempts: 0 });
    return new Promise((resolve) => {
      const begun = () => resolve({ take, stop });
      const stop = client.subscribe(
        { query, variables },
        {
          next: put,
          complete: () => put("end"),
          error: (error) => ([{ lost: error.message }, "end"].forEach(put), begun()),
        },
        { connected: begun },
      );
    });
  },
};

/** Resolves to the whole answer to a query of FQL v10 that must succeed. */
async function v10(server, query) {
  const { status, text } = await server.post("/query/1", JSON.stringify({ query }));
  if (status !== 200) throw new Error(text);
  return JSON.parse(text);
}

module.exports = { TRANSPORTS, mailbox, socketClient, socketUrl, v10 };
