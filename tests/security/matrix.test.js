const { useIdentityProvider } = require("./identity-provider");
const { book, createLibrary, restore, stateOf } = require("./library");
const { FQL, GRAPHQL } = require("./matrix-cases");
const { allow, predicate, q, ref, useRoot } = require("./support");

const root = useRoot({ allowPrivateJwks: true });
const provider = useIdentityProvider();

const READS = ["read", "unrestricted_read", "history_read"];
const ACTIONS = [...READS, "create", "create_with_id", "write", "delete", "history_write", "call"];

const callers = {};
let untouched;

beforeAll(async () => {
  await createLibrary(root);
  await root.run([q.CreateCollection({ name: "members" }), q.CreateCollection({ name: "strangers" })]);
  await root.run([
    q.Create(ref("members", 1)),
    q.Create(ref("strangers", 1)),
    q.CreateRole({ name: "tested", membership: { resource: q.Collection("members") } }),
  ]);
  const [admin, server] = [await root.withKey("admin"), await root.withKey("server")];
  const { sign } = await provider.register(root, { roles: q.Role("tested") });
  callers.unlimited = { root, admin, server, "scoped to server": admin.scoped("server") };
  callers.reading = {
    "server-readonly": await root.withKey("server-readonly"),
    "scoped to server-readonly": admin.scoped("server-readonly"),
  };
  callers.powerless = {
    client: await root.withKey("client"),
    "scoped to client": root.scoped("client"),
    "token with no role": await root.withToken(ref("strangers", 1)),
  };
  callers.inRole = {
    key: await root.withKey(q.Role("tested")),
    token: await root.withToken(ref("members", 1)),
    "scoped to the role": admin.scoped("@role/tested"),
    "admin scoped to a member": admin.scoped("@doc/members/1"),
    "server scoped to a member": server.scoped("@doc/members/1"),
    JWT: root.as(sign()),
  };
  untouched = await stateOf(root);
});

const actionOf = (need) => need.split(" ")[0];

/** Gives the role these grants, such as `{"read Index titles": true}`, and no others. */
function setRole(grants) {
  const privileges = Object.entries(grants).map(([need, grant]) => {
    const [action, kind, name] = need.split(" ");
    return allow(q[kind](name), { [action]: grant });
  });
  return root.run(q.Update(q.Role("tested"), { privileges }));
}

const granting = (needs, grant) => Object.fromEntries(needs.map((need) => [need, grant]));

/** The other actions on a resource, which must not stand in for the one that is needed. */
function siblingsOf(need, { alternative }) {
  const [action, ...resource] = need.split(" ");
  const substitutes = {
    read: "unrestricted_read",
    unrestricted_read: "read",
    create_with_id: "history_write",
  };
  return ACTIONS.filter((each) => each !== action && each !== substitutes[action])
    .map((each) => [each, ...resource].join(" "))
    .filter((each) => each !== alternative);
}

describe.each([
  ["FQL", FQL, "answer"],
  ["GraphQL", GRAPHQL, "graphqlAnswer"],
])("%s", (_api, cases, send) => {
  test.each(Object.entries(cases))("%s", async (_name, each) => {
    const needs = Object.keys(each.needs);
    const besides = each.besides ?? [];
    const held = granting([...needs, ...besides], true);
    const writes = each.writes ?? needs.some((need) => ![...READS, "call"].includes(actionOf(need)));

    async function expectAnswer(group, situation, expected) {
      for (const [name, caller] of Object.entries(group)) {
        const answer = await caller[send](each.query);
        expect({ name, situation, answer }).toEqual({ name, situation, answer: expected });
        if (writes && expected === each.allowed) expect(await restore(root, untouched)).toBeGreaterThan(0);
      }
      if (writes) expect(await stateOf(root)).toEqual(untouched);
    }

    await expectAnswer(callers.unlimited, "built in", each.allowed);
    const beyondReading = needs.find((need) => !READS.includes(actionOf(need)));
    await expectAnswer(callers.reading, "built in", beyondReading ? each.needs[beyondReading] : each.allowed);
    await expectAnswer(callers.powerless, "built in", each.asClient ?? each.needs[needs[0]]);

    await setRole(held);
    await expectAnswer(callers.inRole, "all granted", each.allowed);
    await setRole(granting([...needs, ...besides], predicate("_", true)));
    await expectAnswer({ token: callers.inRole.token }, "all predicates true", each.allowed);
    for (const need of needs) {
      await setRole({ ...granting(siblingsOf(need, each), true), ...held, [need]: false });
      await expectAnswer(callers.inRole, `without ${need}`, each.needs[need]);
      await setRole({ ...held, [need]: predicate("_", false) });
      await expectAnswer(callers.inRole, `predicate false for ${need}`, each.needs[need]);
    }
    if (each.hiding) {
      await setRole({ ...held, "read Collection Book": q.Query((each) => q.Not(q.Equals(each, book(2)))) });
      await expectAnswer(callers.inRole, "book 2 hidden", each.hiding);
    }
  });
});
