// The package's main entry would load all of graphql into the main thread.
import { GRAPHQL_TRANSPORT_WS_PROTOCOL as PROTOCOL } from "graphql-ws/client";
import { WebSocketServer } from "ws";
import type { Upgrader } from "../protocol";
import { splitTarget } from "../router";
import { Conversation, type ConversationOptions, GRAPHQL_PATH } from "./conversation";
import { MAX_MESSAGE_BYTES } from "./wire";

/** Frames, or reads from the network, that one message may come in. Each costs far more memory than its bytes. */
const MAX_PIECES = 4096;

/** Opens the WebSockets of `/graphql`. */
export function createGraphqlSockets(options: ConversationOptions): Upgrader {
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_MESSAGE_BYTES,
    maxFragments: MAX_PIECES,
    maxBufferedChunks: MAX_PIECES,
    handleProtocols: (offered) => offered.has(PROTOCOL) && PROTOCOL,
  });
  const open = new Set<Conversation>();
  return {
    wants: ({ method, url = "", headers }) =>
      method === "GET" &&
      headers.upgrade?.toLowerCase() === "websocket" &&
      splitTarget(url).path === GRAPHQL_PATH,
    accept(request, socket, head) {
      server.handleUpgrade(request, socket, head, (webSocket) => {
        const conversation = new Conversation(webSocket, socket, request.headers, options);
        open.add(conversation);
        webSocket.once("close", () => open.delete(conversation));
      });
    },
    drain() {
      // It answers later handshakes with 503.
      server.close();
      for (const conversation of open) conversation.drain();
    },
  };
}
