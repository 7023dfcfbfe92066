import { workerData } from "node:worker_threads";
import { ANSWERED, type BridgeData, type Order, PULSE, PULSE_MS } from "./protocol";
import { Session } from "./session";

const { port, signals } = workerData as BridgeData;
const sessions = new Map<number, Session>();

port.on("message", (order: Order) => {
  const session = sessions.get(order.session) as Session;
  switch (order.kind) {
    case "open":
      sessions.set(order.session, new Session(order.address));
      break;
    case "batch":
      void session.run(order.batch).then((answer) => {
        port.postMessage(answer);
        Atomics.store(signals, ANSWERED, 1);
        Atomics.notify(signals, ANSWERED);
      });
      break;
    case "roll back":
      session.rollBack();
      break;
    case "close":
      session.close();
      sessions.delete(order.session);
  }
});

setInterval(() => {
  Atomics.add(signals, PULSE, 1);
  for (const session of sessions.values()) session.keepAlive();
}, PULSE_MS);
