const threads = require("node:worker_threads");
const { query: q } = require("faunadb");
const { startTestServer } = require("../support/server");

const NOTES = q.Collection("notes");
const USERS = q.Collection("users");

const SDL = `
  type Note @collection(name: "notes") { text: String }
  type Query { shout(text: String): String @resolver }`;

/** A server with worker threads, into which `faults.js` is loaded, for the calling file. Notes last for one test. */
function useThreadedServer() {
  const server = {};
  beforeAll(async () => {
    const { Worker } = threads;
    jest.spyOn(threads, "Worker").mockImplementation((file, options) => {
      if (!options.workerData?.claims) return new Worker(file, options);
      // Filling the real limit would take too long.
      const maxOldGenerationSizeMb = Math.min(options.resourceLimits.maxOldGenerationSizeMb, 100);
      const execArgv = ["--require", require.resolve("./faults")];
      return new Worker(file, {
        ...options,
        execArgv,
        resourceLimits: { ...options.resourceLimits, maxOldGenerationSizeMb },
      });
    });
    Object.assign(server, await startTestServer({ threaded: true, readers: 1, logLevel: "silent" }));
    await define(server);
  });
  afterEach(() =>
    run(
      server,
      q.Foreach(q.Paginate(q.Documents(NOTES), { size: 1000 }), (ref) => q.Delete(ref)),
    ),
  );
  afterAll(() => server.close());
  return server;
}

async function define(server) {
  await server.import(SDL);
  await run(server, q.CreateCollection({ name: "users" }));
  await run(server, [
    q.Update(q.Function("shout"), { body: q.Query(q.Lambda(["text"], q.UpperCase(q.Var("text")))) }),
    q.CreateRole({
      name: "member",
      membership: { resource: USERS },
      privileges: [
        { resource: NOTES, actions: { create: true, read: true } },
        { resource: q.Function("shout"), actions: { call: true } },
      ],
    }),
  ]);
}

async function run(client, expression) {
  const { body } = await client.fqlResponse(JSON.stringify(q.wrap(expression)));
  if (body.errors) throw new Error(JSON.stringify(body.errors));
  return body.resource;
}

/** A client with the token of a new user, which the server has seen once. */
async function newUser(server) {
  const token = q.Create(q.Tokens(), { instance: q.Select("ref", q.Create(USERS)) });
  const user = server.as(await run(server, q.Select("secret", token)));
  await run(user, 1);
  return user;
}

/** Writes a note, and then gives the value of `after`. */
const note = (text, after = text) => q.Do(q.Create(NOTES, { data: { text } }), after);

async function notesOf(server) {
  const texts = q.Map(q.Paginate(q.Documents(NOTES), { size: 1000 }), (ref) =>
    q.Select(["data", "text"], q.Get(ref)),
  );
  return (await run(server, texts)).data.sort();
}

const ok = (resource) => ({ status: 200, body: { resource } });
const refused = (status, code, description) => ({ status, body: { errors: [{ code, description }] } });
const tookLonger = (limit) => `The request took longer than its limit of ${limit} ms.`;
const times = (length, each) => Array.from({ length }, (_, index) => each(index));

module.exports = {
  NOTES,
  define,
  newUser,
  note,
  notesOf,
  ok,
  q,
  refused,
  run,
  times,
  tookLonger,
  useThreadedServer,
};
