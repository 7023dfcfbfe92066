const STARTS_WITH_A_RESULT = /^\{"data":\{"\w+":\[?\{/;
const HEAD_END = Buffer.from("\r\n\r\n");
const ERRORS = Buffer.from('"errors":');

/** Undefined until the last chunk has come. */
function joinChunks(bytes) {
  const chunks = [];
  for (let at = 0; ;) {
    const start = bytes.indexOf("\r\n", at) + 2;
    if (start === 1) return undefined;
    const size = parseInt(bytes.toString("latin1", at, start), 16);
    if (Number.isNaN(size)) return Buffer.alloc(0);
    at = start + size + 2;
    if (at > bytes.length) return undefined;
    if (size === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(bytes.subarray(start, start + size));
  }
}

/** Judges the bytes of an HTTP response. A success has status 200, a result that is not null, and no errors. */
function judge(response) {
  const headEnd = response.indexOf(HEAD_END);
  if (headEnd === -1) return "incomplete";
  const head = response.toString("latin1", 0, headEnd);
  const length = /\ncontent-length: (\d+)/i.exec(head)?.[1];
  if (length === undefined && !/\ntransfer-encoding: chunked/i.test(head)) return "failure";
  const rest = response.subarray(headEnd + HEAD_END.length);
  const body = length === undefined ? joinChunks(rest) : rest;
  if (body === undefined || body.length < Number(length)) return "incomplete";
  const succeeded =
    head.startsWith("HTTP/1.1 200") &&
    STARTS_WITH_A_RESULT.test(body.toString("latin1", 0, 64)) &&
    !body.includes(ERRORS);
  return succeeded ? "success" : "failure";
}

module.exports = { judge };
