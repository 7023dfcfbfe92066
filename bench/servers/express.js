// The baseline: what one would write by hand with Express, graphql() for each request, and SQLite.
const path = require("node:path");
const Database = require("better-sqlite3");
const { spawnServer } = require("./process");

function createStore(file, { users, courses }) {
  const database = new Database(file);
  database.exec(`
    CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE);
    CREATE TABLE courses (
      id INTEGER PRIMARY KEY,
      title TEXT NOT NULL,
      description TEXT NOT NULL,
      price REAL NOT NULL,
      visible INTEGER NOT NULL,
      author_id INTEGER NOT NULL REFERENCES users
    );
    CREATE INDEX courses_by_author ON courses (author_id);`);
  const addUser = database.prepare("INSERT INTO users VALUES (?, ?, ?)");
  const addCourse = database.prepare("INSERT INTO courses VALUES (?, ?, ?, ?, ?, ?)");
  database.transaction(() => {
    for (const { id, name, email } of users) addUser.run(id, name, email);
    for (const { id, title, description, price, visible, author } of courses) {
      addCourse.run(id, title, description, price, Number(visible), users[author].id);
    }
  })();
  database.close();
}

async function start({ folder, secret, dataset }) {
  const file = path.join(folder, "express.db");
  createStore(file, dataset);
  const env = { ...process.env, NODE_ENV: "production", SECRET: secret };
  return { ...(await spawnServer([require.resolve("./express-app"), file], env)), secret };
}

module.exports = { name: "Express", start };
