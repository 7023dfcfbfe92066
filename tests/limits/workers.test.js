const { setTimeout: sleep } = require("node:timers/promises");
const { newUser, note, notesOf, ok, q, refused, tookLonger, useThreadedServer } = require("./support");

const server = useThreadedServer();

const INTERNAL = refused(500, "internal server error", expect.stringMatching(/^Internal server error/));
const OUT_OF_MEMORY = "The request used up its thread's memory.";

async function post(path, body, headers) {
  const { status, text } = await server.post(path, JSON.stringify(body), headers);
  return { status, body: JSON.parse(text) };
}

/** Sends them so that they wait for the writer together, in this order. */
async function inOneBatch(...requests) {
  const blocker = server.fqlResponse(note("blocker", q.Do(q.UpperCase("pause"), q.UpperCase("pause"))));
  const answers = [];
  for (const request of requests) answers.push(await sleep(10).then(() => ({ answer: request() })));
  expect(await blocker).toEqual(ok("PAUSE"));
  return Promise.all(answers.map(({ answer }) => answer));
}

const write = (text, after) => () => server.fqlResponse(note(text, after));

describe("a reader", () => {
  const around = (culprit) => Promise.all([culprit, sleep(20).then(() => server.fqlResponse(q.Add(1, 2)))]);

  test("that is stuck is ended, and the reads behind it are served", async () => {
    const stuck = post("/query/1", { query: '"spin".toUpperCase()' }, { "x-query-timeout-ms": "200" });
    expect(await around(stuck)).toEqual([
      {
        status: 440,
        body: { error: { code: "time_out", message: `Client set aggressive deadline. ${tookLonger(200)}` } },
      },
      ok(3),
    ]);
  });

  test("that runs out of memory is replaced", async () => {
    expect(await around(post("/graphql", { query: '{ shout(text: "hoard") }' }))).toEqual([
      {
        status: 413,
        body: { errors: [{ message: OUT_OF_MEMORY, extensions: { code: "request too large" } }] },
      },
      ok(3),
    ]);
  });

  test.each([
    ["exits", "exit"],
    ["cannot send an answer", "fail to answer"],
  ])("that %s is replaced", async (_, word) => {
    expect(await around(server.fqlResponse(q.UpperCase(word)))).toEqual([INTERNAL, ok(3)]);
  });
});

describe("the writer", () => {
  test.each([
    ["is stuck", "spin", refused(503, "time out", tookLonger(2000))],
    ["runs out of memory", "hoard", refused(413, "request too large", OUT_OF_MEMORY)],
    ["exits", "exit", INTERNAL],
  ])(
    "%s in a request: that one is undone, and the rest of its batch is written once",
    async (_, word, answer) => {
      const user = await newUser(server);
      const culprit = () => user.fqlResponse(note("culprit", q.UpperCase(word)));
      expect(await inOneBatch(write("before"), culprit, write("after"))).toEqual([
        ok("before"),
        answer,
        ok("after"),
      ]);
      expect(await notesOf(server)).toEqual(["after", "before", "blocker"]);
    },
  );

  test("exits after its commit: the write is not run again", async () => {
    expect(await write("once", q.UpperCase("exit before answering"))()).toEqual(
      refused(503, "service unavailable", expect.stringContaining("may or may not have been made")),
    );
    expect(await write("next")()).toEqual(ok("next"));
    expect(await notesOf(server)).toEqual(["next", "once"]);
  });
});

test.each([
  ["reader", q.UpperCase("long pause")],
  ["writer", q.Do(q.NewId(), q.UpperCase("long pause"))],
])(
  "a request whose time runs out while it waits for the %s is answered then, and never runs",
  async (_, slow) => {
    const blocker = server.fqlResponse(slow);
    await sleep(200);
    const late = post("/", note("late"), { "x-query-timeout": "100" });
    expect(await Promise.race([blocker, late])).toEqual(refused(503, "time out", tookLonger(100)));
    expect(await blocker).toEqual(ok("LONG PAUSE"));
    expect(await notesOf(server)).toEqual([]);
  },
);
