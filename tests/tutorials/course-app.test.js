const { describeShared } = require("../support/corpus");
const { runText } = require("../support/fql-text");
const { startTestServer } = require("../support/server");
const { browser, EARLIER_FQL, EARLIER_SCHEMA } = require("./course-app");
const { printedIn } = require("./printed");

const printed = printedIn("course-app-temporality");

const DENIED = [
  { message: "Insufficient privileges to perform the action.", extensions: { code: "permission denied" } },
];

describeShared("the course tutorial, through Apollo Client", () => {
  let server, guest, author, otherAuthor, developer, otherDeveloper, manager;

  async function logIn(email, password) {
    const { token, user } = await guest.logIn({ email, password });
    return { ...browser(server.url, token), user, id: user._id };
  }

  async function join(name, role) {
    const data = { name, role, email: `${name}@example.com`, password: `${name} password` };
    await server.data("mutation ($data: CreateUserInput) { createUser(data: $data) { _id } }", { data });
    return logIn(data.email, data.password);
  }

  beforeAll(async () => {
    server = await startTestServer();
    await server.import(EARLIER_SCHEMA);
    await server.data(`mutation {
      createCourse(data: { title: "Older course", author: { create: { name: "founder", email: "founder@example.com", role: AUTHOR } } }) { _id }
    }`);

    await server.import(printed(10, 77));
    const key = (await runText(server, EARLIER_FQL)).at(-1);
    guest = browser(server.url, key.secret);
    await expect(guest.catalog()).rejects.toThrow("Cannot return null for non-nullable type");

    const [makeVisible, authorRole, history] = [printed(100, 109), printed(114, 210), printed(355, 375)];
    const [managerRole, managers] = [printed(380, 468), printed(470, 506)];
    for (const text of [makeVisible, authorRole, history, managerRole]) await runText(server, text);
    expect(await runText(server, managers)).toEqual([[{ result: "Success" }, { result: "Success" }]]);

    manager = await logIn(...[510, 511].map((line) => printed(line).split(": ")[1]));
    [author, otherAuthor, developer, otherDeveloper] = await Promise.all([
      join("author", "AUTHOR"),
      join("other-author", "AUTHOR"),
      join("developer", "DEVELOPER"),
      join("other-developer", "DEVELOPER"),
    ]);
  });

  afterEach(async () => {
    await runText(
      server,
      `Foreach(Paginate(Documents(Collection("Bookmark"))), Lambda("ref", Delete(Var("ref"))))
       Foreach(Drop(1, Paginate(Documents(Collection("Course")))), Lambda("ref", Delete(Var("ref"))))`,
    );
  });

  afterAll(() => server.close());

  const draft = (data) => ({ title: "Draft", visible: false, author: { connect: author.id }, ...data });

  /** The request is refused as Apollo reports it, and no course or bookmark changes. */
  async function expectDenied(request) {
    const everything = "{ allCourses { data { _id _ts } } allBookmarks { data { _id _ts } } }";
    const before = await server.data(everything);
    await expect(request()).rejects.toMatchObject({ graphQLErrors: DENIED, networkError: null });
    expect(await server.data(everything)).toEqual(before);
  }

  test("courses from before the new field are visible after the printed update", async () => {
    expect(await guest.catalog()).toEqual({
      data: [{ title: "Older course", visible: true, author: { name: "founder" } }],
    });
  });

  test("the printed managers can log in, and a wrong password cannot", async () => {
    expect(manager.user).toEqual({ _id: expect.stringMatching(/^\d+$/), name: "Manager 1", role: "MANAGER" });
    await expect(logIn("author@example.com", "a guess")).rejects.toMatchObject({
      graphQLErrors: [
        {
          message: "The instance was not found or provided password was incorrect.",
          extensions: { code: "authentication failed" },
        },
      ],
    });
  });

  test("an author creates and edits a course of their own", async () => {
    const { _id: id, ...created } = await author.createCourse({ data: draft() });
    expect(created).toEqual({ title: "Draft", visible: false });

    const edited = await author.updateCourse({ id, data: { title: "Edited", visible: false } });
    expect(edited).toEqual({ _id: id, title: "Edited", visible: false });
    expect(await author.coursesOf({ id: author.id })).toEqual({
      courses: { data: [{ title: "Edited", visible: false }] },
    });
  });

  test("an author cannot set visible", async () => {
    await expectDenied(() => author.createCourse({ data: draft({ visible: true }) }));
    const { _id: id } = await author.createCourse({ data: draft() });
    await expectDenied(() => author.updateCourse({ id, data: { title: "Draft", visible: true } }));
  });

  test("an author cannot write in another's name, edit or take their course, or give one away", async () => {
    const { _id: id } = await author.createCourse({ data: draft() });
    const other = { connect: otherAuthor.id };
    await expectDenied(() => otherAuthor.createCourse({ data: draft() }));
    await expectDenied(() => otherAuthor.createCourse({ data: draft({ author: null }) }));
    await expectDenied(() => otherAuthor.updateCourse({ id, data: { title: "Edited", visible: false } }));
    await expectDenied(() => otherAuthor.updateCourse({ id, data: draft({ author: other }) }));
    await expectDenied(() => author.updateCourse({ id, data: draft({ author: other }) }));
    await expectDenied(() => author.deleteCourse({ id }));
  });

  test("only authors create courses", async () => {
    await expectDenied(() => guest.createCourse({ data: draft() }));
    for (const user of [developer, manager]) {
      await expectDenied(() => user.createCourse({ data: draft({ author: { connect: user.id } }) }));
    }
  });

  test("a manager lists courses in review, reads their history and approves", async () => {
    const { _id: id } = await author.createCourse({ data: draft() });
    await author.updateCourse({ id, data: { title: "Draft", description: "Longer", visible: false } });
    expect(await manager.inReview()).toEqual({ data: [{ _id: id, title: "Draft" }] });

    const approved = await manager.updateCourse({ id, data: { title: "Draft", visible: true } });
    expect(approved).toEqual({ _id: id, title: "Draft", visible: true });
    expect(await manager.inReview()).toEqual({ data: [] });

    await author.updateCourse({ id, data: { title: "Second edition", visible: false } });
    expect(await manager.inReview()).toEqual({ data: [{ _id: id, title: "Second edition" }] });

    const { findCourseByID: course } = await server.data(`{ findCourseByID(id: ${id}) { _ts } }`);
    const ts = expect.any(Number);
    expect(await manager.history({ id })).toEqual({
      data: [
        { ts, action: "create", data: { title: "Draft", description: null, visible: false } },
        { ts, action: "update", data: { title: null, description: "Longer", visible: null } },
        { ts, action: "update", data: { title: null, description: null, visible: true } },
        {
          ts: course._ts,
          action: "update",
          data: { title: "Second edition", description: null, visible: false },
        },
      ],
    });
  });

  test("nobody else lists courses in review or reads their history", async () => {
    const { _id: id } = await author.createCourse({ data: draft() });
    for (const user of [guest, developer, author]) {
      await expectDenied(() => user.inReview());
      await expectDenied(() => user.history({ id }));
    }
  });

  describe("bookmarks", () => {
    let course, hidden;
    const titles = (...list) => ({ data: list.map((title) => ({ title })) });
    const bookmark = (title, isPrivate) => ({
      title,
      private: isPrivate,
      user: { connect: developer.id },
      course: { connect: course },
    });

    beforeEach(async () => {
      course = (await author.createCourse({ data: draft() }))._id;
      hidden = (await developer.createBookmark({ data: bookmark("Private", true) }))._id;
      await developer.createBookmark({ data: bookmark("Public", false) });
    });

    test("a private one shows to its owner", async () => {
      expect(await developer.bookmark({ id: hidden })).toEqual({ title: "Private" });
      expect(await developer.allBookmarks()).toEqual(titles("Private", "Public"));
    });

    test("a private one shows to nobody else, by any route", async () => {
      for (const user of [guest, otherDeveloper, author, manager]) {
        expect(await user.bookmark({ id: hidden })).toBeNull();
        expect((await user.developersBookmarks()).data.flatMap((each) => each.bookmarks.data)).toEqual([
          { title: "Public" },
        ]);
      }
      for (const user of [guest, otherDeveloper, manager]) {
        expect(await user.allBookmarks()).toEqual(titles("Public"));
      }
      for (const user of [guest, otherDeveloper]) {
        expect(await user.coursesBookmarks({ id: course })).toEqual({ bookmarks: titles("Public") });
      }
      // The printed roles do not grant these indexes.
      await expectDenied(() => author.allBookmarks());
      for (const user of [author, manager]) await expectDenied(() => user.coursesBookmarks({ id: course }));
    });

    test("only its owner makes, publishes and deletes one", async () => {
      const publish = { id: hidden, data: bookmark("Private", false) };
      await expectDenied(() => otherDeveloper.createBookmark({ data: bookmark("Planted", false) }));
      expect(await otherDeveloper.updateBookmark(publish)).toBeNull();
      expect(await guest.allBookmarks()).toEqual(titles("Public"));

      expect(await developer.updateBookmark(publish)).toEqual({ _id: hidden, private: false });
      expect(await guest.allBookmarks()).toEqual(titles("Private", "Public"));

      await expectDenied(() => otherDeveloper.deleteBookmark({ id: hidden }));
      expect(await developer.deleteBookmark({ id: hidden })).toEqual({ _id: hidden });
      expect(await guest.allBookmarks()).toEqual(titles("Public"));
    });
  });

  test("logging out ends that token and no other", async () => {
    const secondTab = await logIn("author@example.com", "author password");
    expect(await secondTab.logOut()).toBe(true);
    await expect(secondTab.catalog()).rejects.toMatchObject({
      graphQLErrors: [{ message: "Invalid database secret." }],
      networkError: null,
    });
    expect(await author.catalog()).toEqual(await guest.catalog());
  });
});
