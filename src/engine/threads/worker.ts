import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { connectTo } from "../../db/connect";
import type { Job } from "../executor";
import { Runner } from "../runner";
import { claim, type Task, type WorkerData } from "./protocol";
import { Watch } from "./watch";

const port = parentPort as MessagePort;
const { location, claims, watchSlots, ...settings } = workerData as WorkerData;
const runner = new Runner(connectTo(location), settings, new Watch(watchSlots));

const answer = (message: unknown): void => port.postMessage(message);

port.on("message", (first: Task) => {
  const tasks = [first];
  for (let more; (more = receiveMessageOnPort(port));) tasks.push(more.message as Task);
  const nextRead = (): Job | undefined => {
    for (let task = tasks[0]; task?.kind === "read"; task = tasks[0]) {
      tasks.shift();
      if (claim(claims, task.ticket)) return task.request;
    }
    return undefined;
  };
  while (tasks.length > 0) {
    runner.readAll(nextRead, answer);
    const task = tasks.shift();
    if (task?.kind === "write") answer(runner.write(task.requests));
    else if (task?.kind === "sweep") answer(runner.sweep());
    else if (task?.kind === "close") {
      runner.close();
      port.close();
    }
  }
});
port.postMessage("ready");
