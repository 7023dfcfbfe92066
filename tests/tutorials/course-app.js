/** What the course tutorial takes for granted: the database that two earlier articles built, and the app's requests. */
const { ApolloClient, gql, HttpLink, InMemoryCache } = require("@apollo/client/core");

const EARLIER_SCHEMA = `
  enum Role { AUTHOR DEVELOPER }
  type User { name: String!, email: String!, role: Role!, courses: [Course!] @relation }
  type Course { title: String!, author: User! }
  type Query { allCourses: [Course!] }
`;

const EARLIER_FQL = `
  CreateIndex({ name: "user_by_email", source: Collection("User"), terms: [{ field: ["data", "email"] }], unique: true })

  Update(Function("create_user"), {
    role: "server",
    body: Query(Lambda(["input"], Create(Collection("User"), {
      data: Merge(Var("input"), { password: null }),
      credentials: { password: Select("password", Var("input")) }
    })))
  })

  Update(Function("login_user"), {
    role: "server",
    body: Query(Lambda(["input"], Let(
      { session: Login(Match(Index("user_by_email"), Select("email", Var("input"))), { password: Select("password", Var("input")) }) },
      { data: { token: Select("secret", Var("session")), user: Select("instance", Var("session")) } }
    )))
  })

  Update(Function("logout_user"), { body: Query(Lambda(["input"], Logout(Select("allTokens", Var("input"), false)))) })

  const isPublic = Not(Select(["data", "private"], Get(Var("ref"))))
  const owns = (bookmark) => Equals(Identity(), Select(["data", "user"], bookmark))
  const lists = Map(
    ["allCourses", "allUsers", "allBookmarks", "course_author_by_user", "bookmark_user_by_user", "bookmark_course_by_course"],
    Lambda("name", { resource: Index(Var("name")), actions: { read: true } })
  )
  const browsing = Append(lists, [
    { resource: Collection("Course"), actions: { read: true } },
    { resource: Collection("User"), actions: { read: true } },
    { resource: Collection("Bookmark"), actions: { read: Query(Lambda("ref", isPublic)) } }
  ])

  CreateRole({ name: "Guest", privileges: Append(browsing, [{ resource: Function("login_user"), actions: { call: true } }]) })

  CreateRole({
    name: "Developer",
    membership: {
      resource: Collection("User"),
      predicate: Query(Lambda("ref", Equals(Select(["data", "role"], Get(Var("ref"))), "DEVELOPER")))
    },
    privileges: Append(browsing, [
      { resource: Function("logout_user"), actions: { call: true } },
      {
        resource: Collection("Bookmark"),
        actions: {
          read: Query(Lambda("ref", owns(Get(Var("ref"))))),
          create: Query(Lambda("new", owns(Var("new")))),
          write: Query(Lambda(["old", "new"], And(owns(Var("old")), owns(Var("new"))))),
          delete: Query(Lambda("ref", owns(Get(Var("ref")))))
        }
      }
    ])
  })

  CreateKey({ role: Role("Guest") })
`;

const OPERATIONS = {
  logIn: `mutation ($email: String!, $password: String!) {
    loginUser(data: { email: $email, password: $password }) { token user { _id name role } }
  }`,
  logOut: `mutation { logoutUser }`,
  catalog: `{ allCourses(_size: 10) { data { title visible author { name } } } }`,
  coursesOf: `query ($id: ID!) { findUserByID(id: $id) { courses { data { title visible } } } }`,
  createCourse: `mutation ($data: CourseInput!) { createCourse(data: $data) { _id title visible } }`,
  updateCourse: `mutation ($id: ID!, $data: CourseInput!) { updateCourse(id: $id, data: $data) { _id title visible } }`,
  deleteCourse: `mutation ($id: ID!) { deleteCourse(id: $id) { _id } }`,
  inReview: `{ allCoursesInReview(_size: 50) { data { _id title } } }`,
  history: `query ($id: ID!) { courseUpdateHistory(id: $id) { data { ts action data { title description visible } } } }`,
  createBookmark: `mutation ($data: BookmarkInput!) { createBookmark(data: $data) { _id } }`,
  updateBookmark: `mutation ($id: ID!, $data: BookmarkInput!) { updateBookmark(id: $id, data: $data) { _id private } }`,
  deleteBookmark: `mutation ($id: ID!) { deleteBookmark(id: $id) { _id } }`,
  bookmark: `query ($id: ID!) { findBookmarkByID(id: $id) { title } }`,
  allBookmarks: `{ allBookmarks { data { title } } }`,
  developersBookmarks: `{ allUsers(role: DEVELOPER) { data { bookmarks { data { title } } } } }`,
  coursesBookmarks: `query ($id: ID!) { findCourseByID(id: $id) { bookmarks { data { title } } } }`,
};

/** A browser's Apollo Client, with a method for each operation. Each resolves to its root field, less `__typename`. */
function browser(url, secret) {
  const client = new ApolloClient({
    cache: new InMemoryCache({ dataIdFromObject: ({ __typename, _id }) => _id && `${__typename}:${_id}` }),
    link: new HttpLink({ uri: `${url}/graphql`, headers: { authorization: `Bearer ${secret}` } }),
  });
  const send = async (text, variables) => {
    const { data } = await (text.startsWith("mutation")
      ? client.mutate({ mutation: gql(text), variables })
      : client.query({ query: gql(text), variables, fetchPolicy: "no-cache" }));
    const withoutTypes = (key, value) => (key === "__typename" ? undefined : value);
    return JSON.parse(JSON.stringify(Object.values(data)[0], withoutTypes));
  };
  return Object.fromEntries(
    Object.entries(OPERATIONS).map(([name, text]) => [name, (variables) => send(text, variables)]),
  );
}

module.exports = { EARLIER_FQL, EARLIER_SCHEMA, browser };
