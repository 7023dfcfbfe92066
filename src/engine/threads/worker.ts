import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { connectTo } from "../../db/connect";
import { Runner } from "../runner";
import { claim, type Task, type WorkerData } from "./protocol";
import { Watch } from "./watch";

const port = parentPort as MessagePort;
const { location, claims, watchSlots, ...settings } = workerData as WorkerData;
const runner = new Runner(connectTo(location), settings, new Watch(watchSlots));

port.on("message", (task: Task) => {
  switch (task.kind) {
    case "read":
      if (claim(claims, task.ticket)) port.postMessage(runner.read(task.request));
      break;
    case "write":
      port.postMessage(runner.write(task.requests));
      break;
    case "sweep":
      port.postMessage(runner.sweep());
      break;
    case "close":
      runner.close();
      port.close();
  }
});
port.postMessage("ready");
