import type { ApiResponse } from "../messages";
import { type Api, Refusal } from "./api";

export class LoadApi implements Api {
  run(): ApiResponse {
    throw new Refusal(404, "Not found");
  }

  answerError(): undefined {
    return undefined;
  }
}
