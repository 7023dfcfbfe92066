const bcrypt = require("bcrypt");
const { ok, q, ref, useRoot } = require("./support");

const root = useRoot();

const [USUAL, COSTLY] = [ref("users", 1), ref("users", 2)];
let admin;

beforeAll(async () => {
  admin = await root.newDatabase("users");
  const withCost = (cost) => ({ credentials: { hashed_password: `$2b$${cost}$${"a".repeat(53)}` } });
  await admin.scoped("server").run([q.Create(USUAL, withCost(10)), q.Create(COSTLY, withCost(20))]);
});
afterEach(() => jest.restoreAllMocks());

/** Checks against hashes that begin so do not end until `release`. All fail. */
function holdChecks(prefix) {
  const held = {};
  const released = new Promise((resolve) => (held.release = () => resolve(false)));
  held.started = new Promise((resolve) => {
    jest.spyOn(bcrypt, "compare").mockImplementation(async (_password, hash) => {
      if (!hash.startsWith(prefix)) return false;
      resolve();
      return released;
    });
  });
  return held;
}

test("the queue is bounded, other requests pass it, and it recovers", async () => {
  const held = holdChecks("$2b$10$");
  const identify = () => admin.answer(q.Identify(USUAL, "guess"));
  const attempts = Array.from({ length: 270 }, identify);
  const full = {
    status: 429,
    errors: [
      {
        code: "too many requests",
        description: "Too many passwords are waiting to be checked. Try again shortly.",
      },
    ],
  };
  expect(await Promise.race(attempts)).toEqual(full);
  expect(await admin.answer(q.Do(q.Update(USUAL, {}), "written"))).toEqual(ok("written"));
  held.release();
  const answers = await Promise.all(attempts);
  for (const answer of answers) expect([ok(false), full]).toContainEqual(answer);
  expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(256);
  expect(await identify()).toEqual(ok(false));
});

test("imported hashes of a huge cost hold up only each other", async () => {
  const held = holdChecks("$2b$20$");
  const slow = Array.from({ length: 4 }, () => admin.answer(q.Identify(COSTLY, "guess")));
  await held.started;
  expect(await admin.answer(q.Identify(USUAL, "guess"))).toEqual(ok(false));
  held.release();
  expect(await Promise.all(slow)).toEqual(Array(4).fill(ok(false)));
});
