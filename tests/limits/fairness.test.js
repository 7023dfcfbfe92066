const { startTestServer } = require("../support/server");
const { newUser, note, notesOf, ok, q, run, times, useThreadedServer } = require("./support");

const server = useThreadedServer();

const PAUSE = q.UpperCase("pause");
/** It outlasts a trial, and then looks at the clock. */
const SLOW = q.Do(PAUSE, q.Count(q.Map(times(500, Number), (n) => n)));

/** Resolves to how many of the flood were still unanswered once `others` had been served. */
async function overtaken(flood, others) {
  let left = flood.length;
  const answers = flood.map((answer) => answer.finally(() => left--));
  await Promise.race(answers);
  await others();
  const count = left;
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual(flood.map(() => 200));
  return count;
}

test("a user's slow reads leave the only reader free, and are still answered", async () => {
  const [hog, other] = [await newUser(server), await newUser(server)];
  const long = q.Do(SLOW, q.UpperCase("long pause"));
  const slow = hog.fqlResponse(long);
  let served = 0;
  for (let isDone = false; !isDone; served++) {
    expect(await other.fqlResponse(1)).toEqual(ok(1));
    isDone = await Promise.race([slow.then(() => true), new Promise((resolve) => setTimeout(resolve, 50))]);
  }
  expect(await slow).toEqual(ok("LONG PAUSE"));
  // Behind the slow read there would be one or two, before it and after it.
  expect(served).toBeGreaterThan(5);
});

test("a large read that was sent behind a slow one is given to another reader", async () => {
  const two = await startTestServer({ threaded: true, readers: 2 });
  try {
    const slow = two.fqlResponse(q.UpperCase("long pause"));
    const others = Promise.all(times(6, () => two.fqlResponse("1".padEnd(300_000))));
    expect(await Promise.race([slow, others])).toEqual(Array(6).fill(ok(1)));
    await slow;
  } finally {
    await two.close();
  }
});

test.each([
  ["reads", PAUSE, (text) => text],
  ["writes", note("hog", PAUSE), note],
])("others overtake one user's queue of %s, however its secret is spelt", async (_, costly, cheap) => {
  const [hog, other] = [await newUser(server), await newUser(server)];
  const flood = times(10, (n) => server.as(`${hog.secret}:${n}`).fqlResponse(costly));
  const left = await overtaken(flood, async () => {
    expect(await Promise.all([run(other, cheap("user")), run(server, cheap("admin"))])).toEqual([
      "user",
      "admin",
    ]);
  });
  expect(left).toBeGreaterThan(0);
});

test("a write that proves slow runs again and is stored once, as is one with a large body", async () => {
  const user = await newUser(server);
  const large = "x".repeat(300_000);
  const writes = [note("slow", SLOW), note("slower", q.Do(SLOW, SLOW)), note(large, 1)];
  expect(await Promise.all(writes.map((write) => run(user, write)))).toEqual([500, 500, 1]);
  expect(await notesOf(server)).toEqual(["slow", "slower", large]);
});

test("a login overtakes another caller's guesses", async () => {
  const ann = q.Ref(q.Collection("users"), "1");
  await run(server, q.Create(ann, { credentials: { password: "right" } }));
  const [guesser, site] = await Promise.all(
    times(2, async () => server.as(await run(server, q.Select("secret", q.CreateKey({ role: "server" }))))),
  );
  const flood = times(20, () => guesser.fqlResponse(q.Identify(ann, "wrong")));
  const left = await overtaken(flood, async () =>
    expect(await run(site, q.Identify(ann, "right"))).toBe(true),
  );
  expect(left).toBeGreaterThan(5);
});
