const { execFile } = require("node:child_process");
const { promisify } = require("node:util");
const { ROOT } = require("../support/cli");
const { q, useFqlServer } = require("../support/driver");

const PASSWORD = "a long enough password";
const DENIED = {
  errors: [
    { message: "Insufficient privileges to perform the action.", extensions: { code: "permission denied" } },
  ],
};

function load({ url, secret }) {
  const push = ["dist/cli/main.js", "push", "examples/courses", "--database", "courses", "--create"];
  return promisify(execFile)(process.execPath, [...push, "--url", url, "--secret", secret], { cwd: ROOT });
}

const SIGN_UP = "mutation ($data: CreateUserInput!) { createUser(data: $data) { _id } }";
const LOG_IN = "mutation ($data: LoginUserInput!) { loginUser(data: $data) { token user { _id } } }";

const all = (collection) => q.Select("data", q.Paginate(q.Documents(q.Collection(collection))));
const create = (collection, data) => q.Create(q.Collection(collection), { data });
const aborted = (message) => ({ errors: [{ message, extensions: { code: "transaction aborted" } }] });

describe("the courses example", () => {
  const server = useFqlServer({ shared: true });
  let admin, guest, developer, author, otherAuthor, manager, draft, approved, secretBookmark;

  async function logIn(email) {
    const { token, user } = (await guest.data(LOG_IN, { data: { email, password: PASSWORD } })).loginUser;
    const client = server.as(token);
    return {
      ...client,
      user: q.Ref(q.Collection("User"), user._id),
      account: await client.query(q.CurrentIdentity()),
    };
  }

  async function join(name, role) {
    await guest.data(SIGN_UP, { data: { name, role, email: `${name}@example.com`, password: PASSWORD } });
    return logIn(`${name}@example.com`);
  }

  const snapshot = () =>
    admin.query(
      ["User", "Account", "Course", "Bookmark"].map((name) => q.Map(all(name), (ref) => q.Get(ref))),
    );

  /** Each is a caller and an FQL query. All are refused, and nothing changes. */
  async function expectDenied(attempts) {
    const before = await snapshot();
    for (const [caller, query] of attempts) {
      const { errors } = await caller.failure(query);
      expect([query, (errors[0].cause ?? errors)[0].code]).toEqual([query, "permission denied"]);
    }
    expect(await snapshot()).toEqual(before);
  }

  const newCourse = (title) => author.query(create("Course", { title, visible: false, author: author.user }));
  const approve = ({ ref, ts }, caller = manager) =>
    caller.graphql(`mutation { approveCourse(id: ${ref.id}, ts: ${ts}) { visible } }`);

  beforeAll(async () => {
    await load(server);
    admin = server.as(`${server.secret}:courses:admin`);
    guest = server.as((await admin.query(q.CreateKey({ role: q.Role("guest") }))).secret);
    [developer, author, otherAuthor, manager] = await Promise.all([
      join("developer", "DEVELOPER"),
      join("author", "AUTHOR"),
      join("other-author", "AUTHOR"),
      join("manager", "DEVELOPER"),
    ]);
    await admin.query(q.Update(manager.account, { data: { role: "MANAGER" } }));
    [draft, approved] = [await newCourse("Draft"), await newCourse("Approved")];
    await approve(approved);
    secretBookmark = await developer.query(
      create("Bookmark", { private: true, user: developer.user, course: approved.ref }),
    );
  });

  test("loading it again keeps documents, keys and tokens", async () => {
    const before = await snapshot();
    expect(await load(server)).toEqual({ stdout: "Up to date.\n", stderr: "" });
    expect(await snapshot()).toEqual(before);
    expect(await author.data("{ me { email } }")).toEqual({ me: { email: "author@example.com" } });
    expect(await guest.data("{ allCourses { data { title } } }")).toEqual({
      allCourses: { data: [{ title: "Approved" }] },
    });
  });

  describe("sign-up", () => {
    const valid = { name: "newcomer", email: "newcomer@example.com", password: PASSWORD, role: "AUTHOR" };

    test.each([
      [{ role: "MANAGER" }, aborted("You can sign up as a DEVELOPER or an AUTHOR.")],
      [{ name: " " }, aborted("A name has 1 to 100 characters.")],
      [{ email: "newcomer" }, aborted("That is not an email address.")],
      [{ password: "short" }, aborted("A password has at least 12 characters.")],
      [
        { email: "Author@Example.com" },
        { errors: [{ message: "Instance is not unique.", extensions: { code: "instance not unique" } }] },
      ],
    ])("refuses %j and leaves nothing behind", async (change, response) => {
      const before = await snapshot();
      expect(await guest.graphql(SIGN_UP, { data: { ...valid, ...change } })).toEqual(response);
      expect(await snapshot()).toEqual(before);
    });

    test("refuses values that only FQL can send", async () => {
      const before = await snapshot();
      for (const change of [
        { role: ["AUTHOR"] },
        { email: ["a@example.com"] },
        { name: {} },
        { password: null },
      ]) {
        const { errors } = await guest.failure(q.Call(q.Function("create_user"), [{ ...valid, ...change }]));
        expect([change, errors[0].code]).toEqual([change, "call error"]);
      }
      expect(await snapshot()).toEqual(before);
    });
  });

  test("login ignores the case of an address, and does not say which ones are known", async () => {
    const session = await logIn("AUTHOR@example.com");
    const { ttl, ts } = await session.query(q.Get(q.CurrentToken()));
    expect([session.account, Math.round((ttl.date - ts / 1000) / 3_600_000)]).toEqual([author.account, 12]);
    for (const email of ["author@example.com", "nobody@example.com"]) {
      expect(await guest.graphql(LOG_IN, { data: { email, password: "a guess" } })).toEqual({
        errors: [
          {
            message: "The instance was not found or provided password was incorrect.",
            extensions: { code: "authentication failed" },
          },
        ],
      });
    }
  });

  test("logging out everywhere ends all of one account's tokens", async () => {
    const [phone, laptop] = [await join("traveller", "DEVELOPER"), await logIn("traveller@example.com")];
    expect(await phone.data("mutation { logoutUser(everywhere: true) }")).toEqual({ logoutUser: true });
    expect(await laptop.graphql("{ me { role } }")).toEqual({
      errors: [{ message: "Invalid database secret." }],
    });
    expect(await developer.data("{ me { role } }")).toEqual({ me: { role: "DEVELOPER" } });
  });

  test("nobody can write an account or a user", async () => {
    await expectDenied([
      [guest, create("Account", { email: "guest@example.com", role: "MANAGER" })],
      [developer, q.Update(developer.account, { data: { role: "MANAGER" } })],
      [developer, q.Update(developer.account, { data: { user: author.user } })],
      [manager, q.Update(author.account, { credentials: { password: "taken over" } })],
      [manager, q.Update(author.user, { data: { name: "renamed" } })],
      [manager, q.Create(q.Tokens(), { instance: author.account })],
    ]);
  });

  test("an address shows only to its owner", async () => {
    for (const caller of [guest, author, manager]) {
      await expectDenied([
        [caller, q.Get(developer.account)],
        [caller, q.Paginate(q.Events(developer.account))],
        [caller, q.Exists(q.Match(q.Index("unique_Account_email"), "developer@example.com"))],
      ]);
      expect(await caller.query(all("Account"))).toEqual(caller.account ? [caller.account] : []);
    }
  });

  test("a private bookmark shows only to its owner, until it is made public", async () => {
    const { ref, ts } = secretBookmark;
    const everyRoute = `{
      findBookmarkByID(id: ${ref.id}) { _id }
      allBookmarks { data { _id } }
      allUsers { data { bookmarks { data { _id } } } }
      allCourses { data { bookmarks { data { _id } } } }
    }`;
    const sightings = async (caller) =>
      JSON.stringify(await caller.data(everyRoute)).split(ref.id).length - 1;
    expect(await sightings(developer)).toBe(4);
    for (const caller of [guest, author, manager]) {
      expect([await sightings(caller), await caller.query(all("Bookmark"))]).toEqual([0, []]);
      await expectDenied([
        [caller, q.Get(ref, ts)],
        [caller, q.Paginate(q.Events(ref))],
      ]);
    }

    await developer.query(q.Update(ref, { data: { private: false } }));
    expect(await sightings(guest)).toBe(4);
    const { ts: hiddenAt } = await developer.query(q.Update(ref, { data: { private: true } }));
    await expectDenied([[guest, q.Get(ref, hiddenAt - 1)]]);
  });

  test("a bookmark is its owner's alone, and of an approved course", async () => {
    const { ref, data } = secretBookmark;
    await expectDenied([
      [guest, create("Bookmark", { ...data, user: null })],
      [author, create("Bookmark", data)],
      [author, q.Update(ref, { data: { user: author.user } })],
      [manager, q.Delete(ref)],
      [developer, create("Bookmark", { ...data, course: draft.ref })],
      [developer, create("Bookmark", { ...data, private: "yes" })],
      [developer, q.Update(ref, { data: { user: author.user } })],
      [developer, q.Update(ref, { data: { course: draft.ref } })],
    ]);
    const second = await developer.query(create("Bookmark", data));
    expect(await developer.query(q.Delete(second.ref))).toEqual(second);
  });

  test("a course in review shows only to its author and to managers", async () => {
    const find = `{ findCourseByID(id: ${draft.ref.id}) { title } }`;
    for (const caller of [author, manager])
      expect(await caller.data(find)).toEqual({ findCourseByID: { title: "Draft" } });
    for (const caller of [guest, developer, otherAuthor]) {
      expect(await caller.data(find)).toEqual({ findCourseByID: null });
      expect(await caller.graphql("{ allCoursesInReview { data { title } } }")).toEqual(DENIED);
      expect(await caller.graphql(`{ courseUpdateHistory(id: ${draft.ref.id}) { data { ts } } }`)).toEqual(
        DENIED,
      );
    }
  });

  test("a course is written only by its author, and only into review", async () => {
    const { ref, data } = draft;
    await expectDenied([
      [author, create("Course", { ...data, visible: true })],
      [author, create("Course", { ...data, title: 1 })],
      [author, q.Update(ref, { data: { visible: true } })],
      [author, q.Update(ref, { data: { author: otherAuthor.user } })],
      [author, q.Update(approved.ref, { data: { title: "Edited after approval" } })],
      [author, q.Insert(ref, q.Now(), "update", { data: { ...data, visible: true } })],
      [author, q.Call(q.Function("approve_course"), ref.id, draft.ts)],
      [otherAuthor, create("Course", data)],
      [otherAuthor, q.Update(ref, { data: { author: otherAuthor.user } })],
      [developer, create("Course", { ...data, author: developer.user })],
      [manager, q.Update(ref, { data: { title: "Edited by a manager" } })],
    ]);
  });

  test("an approval holds only for the version that was reviewed", async () => {
    const reviewed = await newCourse("Reviewed");
    const edited = await author.query(q.Update(reviewed.ref, { data: { title: "Swapped" } }));
    expect(await approve(reviewed)).toEqual(aborted("The course has changed since you read it."));
    expect(await approve(edited)).toEqual({ data: { approveCourse: { visible: true } } });
    // The README warns of this.
    expect((await guest.query(q.Get(reviewed.ref, reviewed.ts))).data.title).toBe("Reviewed");
    await admin.query(q.Delete(reviewed.ref));
  });

  test("history pages in both directions", async () => {
    const { ref } = await newCourse("1");
    for (const title of ["2", "3", "4", "5"]) await author.query(q.Update(ref, { data: { title } }));
    const page = async (caller, cursor) => {
      const {
        courseUpdateHistory: { data, ...cursors },
      } = await caller.data(
        `query ($cursor: String) {
          courseUpdateHistory(id: ${ref.id}, _size: 2, _cursor: $cursor) { before after data { data { title } } }
        }`,
        { cursor },
      );
      return { ...cursors, titles: data.map((change) => change.data.title) };
    };
    for (const caller of [author, manager]) {
      const first = await page(caller);
      const second = await page(caller, first.after);
      const third = await page(caller, second.after);
      const back = await page(caller, third.before);
      expect([first, second, third, back].map(({ titles }) => titles)).toEqual([
        ["1", "2"],
        ["3", "4"],
        ["5"],
        ["3", "4"],
      ]);
      expect(third.after).toBeNull();
    }
  });
});
