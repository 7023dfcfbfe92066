/** Loaded before an app, with `node --import rewild/redirect`, this sends its requests for Fauna to `REWILD_URL`. */

import { syncBuiltinESMExports } from "node:module";
import { redirectFetch } from "./fetch";
import { redirectHttp1 } from "./http1";
import { redirectHttp2 } from "./http2";
import { targetOf } from "./target";

const target = targetOf(process.env.REWILD_URL);
redirectFetch(target);
redirectHttp1(target);
redirectHttp2(target);
syncBuiltinESMExports();
