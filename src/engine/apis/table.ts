import type { Route } from "../messages";
import type { Api } from "./api";
import { ExportApi } from "./export";
import { Fql10Api } from "./fql10";
import { Fql10FeedApi } from "./fql10-feed";
import { Fql10StreamApi } from "./fql10-stream";
import { Fql4Api } from "./fql4";
import { Fql4StreamApi } from "./fql4-stream";
import { GraphqlApi } from "./graphql";
import { ImportApi } from "./import";
import { LoadApi } from "./load";
import { MetricsApi } from "./metrics";
import { PushApi } from "./push";
import { SchemaApi } from "./schema";

/** One set for each thread, since an API keeps what it has compiled. */
export function createApis(): Record<Route, Api> {
  return {
    graphql: new GraphqlApi(),
    import: new ImportApi(),
    fql4: new Fql4Api(),
    "fql4-stream": new Fql4StreamApi(),
    fql10: new Fql10Api(),
    "fql10-stream": new Fql10StreamApi(),
    "fql10-feed": new Fql10FeedApi(),
    schema: new SchemaApi(),
    push: new PushApi(),
    load: new LoadApi(),
    export: new ExportApi(),
    metrics: new MetricsApi(),
  };
}
