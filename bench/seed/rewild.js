// Fills an empty Rewild through its public API.
const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { query: q } = require("../require-from-root")("faunadb");
const { batches, courseFields, courseId, userFields, userId } = require("../dataset");
const { post } = require("../http");

const RECORDS_PER_LOAD = 20_000;

const fql = async (server, expression) =>
  JSON.parse(await post(server, "/", JSON.stringify(expression), "application/json")).resource;

function defineResolvers(server) {
  const page = (cursor) => q.Paginate(q.Match(q.Index("allCourses")), { size: q.Var("size"), ...cursor });
  const body = q.Lambda(
    ["size", "after", "before"],
    q.Map(
      q.If(
        q.IsNull(q.Var("before")),
        q.If(q.IsNull(q.Var("after")), page({}), page({ after: q.Var("after") })),
        page({ before: q.Var("before") }),
      ),
      q.Lambda("ref", q.Get(q.Var("ref"))),
    ),
  );
  const v10 = 'Function.byName("coursesInV10")!.update({ body: "() => Course.all()" })';
  return Promise.all([
    fql(server, q.Update(q.Function("coursesInV4"), { body: q.Query(body) })),
    post(server, "/query/1", JSON.stringify({ query: v10 }), "application/json"),
  ]);
}

function defineRole(server) {
  const field = (name) => q.Select(["data", name], q.Var("course"));
  const isOwnOrVisible = q.Let(
    { course: q.Get(q.Var("ref")) },
    q.Or(field("visible"), q.Equals(field("author"), q.CurrentIdentity())),
  );
  const privileges = [
    { resource: q.Index("allCourses"), actions: { read: true } },
    { resource: q.Collection("User"), actions: { read: true } },
    { resource: q.Collection("Course"), actions: { read: q.Query(q.Lambda("ref", isOwnOrVisible)) } },
  ];
  return fql(
    server,
    q.CreateRole({ name: "member", membership: { resource: q.Collection("User") }, privileges }),
  );
}

async function load(server, count, recordOf) {
  for (const numbers of batches(count, RECORDS_PER_LOAD)) {
    const lines = numbers.map((n) => JSON.stringify(recordOf(n))).join("\n");
    const { counts, problems } = JSON.parse(await post(server, "/load?replace=true", lines, "text/plain"));
    assert.deepStrictEqual(problems, []);
    assert.strictEqual(counts.created + counts.replaced, numbers.length);
  }
}

/** The last version of each document is the dataset's. */
async function loadDocuments(server, { users, courses, authors, versions }) {
  const address = (collection, id) => ({ id, coll: { "@mod": collection } });
  for (let version = 1; version <= versions; version++) {
    const draft = (field) => (version < versions ? { [field]: `Draft ${version}` } : {});
    await load(server, users, (n) => ({ ...address("User", userId(n)), ...userFields(n), ...draft("name") }));
    await load(server, courses, (n) => ({
      ...address("Course", courseId(n)),
      ...courseFields(n),
      ...draft("title"),
      price: { "@double": String(courseFields(n).price) },
      author: { "@ref": address("User", userId(authors[n])) },
    }));
  }
  const history = q.Paginate(q.Events(q.Ref(q.Collection("Course"), courseId(0))), { size: versions + 1 });
  assert.strictEqual((await fql(server, history)).data.length, versions);
}

/** Resolves to the `secret` of a server key, and the `tokens` of the dataset's members. */
async function seedRewild(server, dataset) {
  await post(server, "/import", fs.readFileSync(path.join(__dirname, "schema.gql")), "text/plain");
  await defineResolvers(server);
  await defineRole(server);
  await loadDocuments(server, dataset);
  const tokenOf = (user) => q.Create(q.Tokens(), { instance: q.Ref(q.Collection("User"), userId(user)) });
  const created = await fql(server, [q.CreateKey({ role: "server" }), ...dataset.members.map(tokenOf)]);
  const [secret, ...tokens] = created.map((each) => each.secret);
  return { secret, tokens };
}

module.exports = { seedRewild };
