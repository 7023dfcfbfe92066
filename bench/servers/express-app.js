// The baseline's process. It serves the part of Rewild's generated schema that the workloads use.
const Database = require("better-sqlite3");
const express = require("express");
const { buildSchema, graphql } = require("graphql");

const database = new Database(process.argv[2]);
database.pragma("journal_mode = WAL");
database.pragma("synchronous = FULL");

// Ids have 64 bits, so they leave SQLite as text.
const COURSE =
  "CAST(id AS TEXT) AS _id, title, description, price, visible, CAST(author_id AS TEXT) AS authorId";
const userById = database.prepare("SELECT CAST(id AS TEXT) AS _id, name, email FROM users WHERE id = ?");
const courseById = database.prepare(`SELECT ${COURSE} FROM courses WHERE id = ?`);
const allCourses = database.prepare(`SELECT ${COURSE} FROM courses WHERE id >= ? ORDER BY id LIMIT ?`);
const coursesByAuthor = database.prepare(
  `SELECT ${COURSE} FROM courses WHERE author_id = ? AND id >= ? ORDER BY id LIMIT ?`,
);
const insertCourse = database.prepare(
  `INSERT INTO courses (title, description, price, visible, author_id) VALUES (?, ?, ?, ?, ?) RETURNING ${COURSE}`,
);

const schema = buildSchema(`
  type User { _id: ID!, name: String!, email: String!, courses(_size: Int = 64, _cursor: String): CoursePage! }
  type Course { _id: ID!, title: String!, description: String!, price: Float!, visible: Boolean!, author: User! }
  type CoursePage { data: [Course]!, after: String }
  input AuthorInput { connect: ID! }
  input CourseInput { title: String!, description: String!, price: Float!, visible: Boolean!, author: AuthorInput! }
  type Query {
    findUserByID(id: ID!): User
    findCourseByID(id: ID!): Course
    allCourses(_size: Int = 64, _cursor: String): CoursePage!
  }
  type Mutation { createCourse(data: CourseInput!): Course! }`);

function page(statement, terms, { _size, _cursor }) {
  const rows = statement.all(...terms, _cursor ?? 0, _size + 1);
  return { after: rows.length > _size ? rows.pop()._id : null, data: rows };
}

const resolvers = {
  Query: {
    findUserByID: (_, { id }) => userById.get(id),
    findCourseByID: (_, { id }) => courseById.get(id),
    allCourses: (_, args) => page(allCourses, [], args),
  },
  Mutation: {
    createCourse: (_, { data: { title, description, price, visible, author } }) =>
      insertCourse.get(title, description, price, Number(visible), author.connect),
  },
  User: { courses: (user, args) => page(coursesByAuthor, [user._id], args) },
  Course: { author: (course) => userById.get(course.authorId) },
};
for (const [type, fields] of Object.entries(resolvers)) {
  for (const [field, resolve] of Object.entries(fields))
    schema.getType(type).getFields()[field].resolve = resolve;
}

const authorization = `Bearer ${process.env.SECRET}`;
const app = express().disable("etag");
app.post("/graphql", express.json(), async (req, res) => {
  if (req.headers.authorization !== authorization) return res.sendStatus(401);
  res.json(await graphql({ schema, source: req.body.query, variableValues: req.body.variables }));
});
const server = app.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
