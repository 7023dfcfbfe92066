import type { Responder } from "../request";

/** The place where the console's pages go ahead of the API. */
export function withConsole(api: Responder): Responder {
  return api;
}
