/** No change of the schema turns followers into followed. The check knows no engine, so the quicker one is enough. */
const { usePush } = require("../push/support");

const { server, push, faults } = usePush();

const sdlOf = (...lists) =>
  `type User { name: String ${lists.map((name) => `\n${name}: [User] @relation(name: "follows")`).join("")} }`;
const files = (...lists) => ({ "schema.gql": sdlOf(...lists) });

/** Resolves to a function that gives the names in one of Ann's lists. */
async function annFollowsBob(...lists) {
  await push(files(...lists));
  const { createUser: ann } = await server.data(
    'mutation { createUser(data: { name: "Ann", following: { create: { name: "Bob" } } }) { _id } }',
  );
  return async (list) => {
    const { user } = await server.data(
      `{ user: findUserByID(id: ${ann._id}) { ${list} { data { name } } } }`,
    );
    return user[list].data.map(({ name }) => name);
  };
}

const reversal = (list, place) =>
  "This would reverse the links in 'follows': they run from the list whose name sorts last. " +
  `'User.${list}' needs an opposite list whose name sorts ${place} its own.`;
const DOUBT =
  "This could reverse the links in 'follows', since none of their lists keeps its name. " +
  "Rename, add or drop one list at a time.";

async function expectRefused(lists, message, scripts) {
  expect(await server.tryImport(sdlOf(...lists), "replace")).toEqual({
    status: 400,
    text: expect.stringContaining(`${message} (line 2, column 1)`),
  });
  expect(await faults({ ...files(...lists), ...scripts })).toEqual([
    `error: ${message}`,
    "at schema.gql:2:1",
  ]);
}

test("an import and a push refuse to reverse links, and rename one list at a time", async () => {
  const namesIn = await annFollowsBob("following", "followers");
  await expectRefused(["following", "watchers"], reversal("following", "before"));
  await expectRefused(["followers", "admired"], reversal("followers", "after"));
  await expectRefused(["followers"], reversal("followers", "after"), {
    "drop.fql": 'Delete(Index("follows_by_followers"))',
  });
  await expectRefused(["admired", "watchers"], DOUBT);
  await expectRefused(["watchers"], DOUBT);
  expect(await namesIn("following")).toEqual(["Bob"]);

  await push(files("following", "fans"));
  await push(files("idols", "fans"));
  expect([await namesIn("idols"), await namesIn("fans")]).toEqual([["Bob"], []]);
  await push(files("idols"));
  await push(files("admired"));
  expect(await namesIn("admired")).toEqual(["Bob"]);
});

test("links keep their direction while the schema lacks their relation", async () => {
  const namesIn = await annFollowsBob("following");
  await push(files());
  await expectRefused(["following", "watchers"], reversal("following", "before"));
  await push(files("following", "followers"));
  expect(await namesIn("following")).toEqual(["Bob"]);
});

test("without links, a push may turn the relation around", async () => {
  await push(files("following", "followers"));
  expect((await push(files("following", "watchers"))).changes).toContain(
    "rebuild index `follows_by_following`",
  );
});
