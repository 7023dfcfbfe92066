import type { Route } from "../messages";
import type { Api } from "./api";
import { Fql10Api } from "./fql10";
import { Fql10FeedApi } from "./fql10-feed";
import { Fql10StreamApi } from "./fql10-stream";
import { Fql4Api } from "./fql4";
import { Fql4StreamApi } from "./fql4-stream";
import { GraphqlApi } from "./graphql";
import { MetricsApi } from "./metrics";

/* eslint-disable @typescript-eslint/no-require-imports -- most threads never run these, which take a quarter of a start */
const MAKERS: Record<Route, () => Api> = {
  graphql: () => new GraphqlApi(),
  fql4: () => new Fql4Api(),
  "fql4-stream": () => new Fql4StreamApi(),
  fql10: () => new Fql10Api(),
  "fql10-stream": () => new Fql10StreamApi(),
  "fql10-feed": () => new Fql10FeedApi(),
  metrics: () => new MetricsApi(),
  import: () => new (require("./import") as typeof import("./import")).ImportApi(),
  schema: () => new (require("./schema") as typeof import("./schema")).SchemaApi(),
  push: () => new (require("./push") as typeof import("./push")).PushApi(),
  load: () => new (require("./load") as typeof import("./load")).LoadApi(),
  export: () => new (require("./export") as typeof import("./export")).ExportApi(),
};

/** One set for each thread, since an API keeps what it has compiled. */
export class Apis {
  private readonly made: Partial<Record<Route, Api>> = {};

  of(route: Route): Api {
    return (this.made[route] ??= MAKERS[route]());
  }
}
