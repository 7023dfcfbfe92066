const { execFileSync } = require("node:child_process");
const path = require("node:path");

const IN_MEMORY = ["--data", ":memory:", "--port", "0"];

/** A v4 query that runs until its time is up, in little memory. */
const ENDLESS_QUERY = JSON.stringify({
  let: { list: Array.from({ length: 1000 }, (_, index) => index) },
  in: [1, 2, 3, 4].reduce(
    (body) => ({ foreach: { lambda: "x", expr: body }, collection: { var: "list" } }),
    0,
  ),
});

/** The lines of a log, without what every line has. */
function logLines(stderr) {
  return stderr
    .split("\n")
    .filter(Boolean)
    .map((text) => {
      const line = JSON.parse(text);
      for (const name of ["time", "pid", "hostname"]) delete line[name];
      return line;
    });
}

/** Writes a self-signed certificate and its key, and returns their paths. */
function makeCertificate(folder, name, altNames = "IP:127.0.0.1") {
  const [tlsCert, tlsKey] = [path.join(folder, `${name}.crt`), path.join(folder, `${name}.key`)];
  const options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
  const names = ["-subj", `/CN=${name}`, "-addext", `subjectAltName=${altNames}`];
  execFileSync("openssl", [...options, ...names, "-out", tlsCert, "-keyout", tlsKey], { stdio: "pipe" });
  return { tlsCert, tlsKey };
}

/** Waits for what gives no event. The test's own timeout bounds it. */
async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
}

module.exports = { ENDLESS_QUERY, IN_MEMORY, logLines, makeCertificate, until };
