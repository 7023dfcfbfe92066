const fs = require("node:fs");
const path = require("node:path");
const { batches, courseFields, courseId, userFields, userId } = require("../dataset");
const { withClient } = require("../stores");

const ROWS_PER_WRITE = 20_000;

/** Fills an empty PostgreSQL database for the peers. */
function seedTables(url, { users, courses, authors }) {
  return withClient(url, async (client) => {
    async function insert(table, count, rowOf) {
      const sql = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
      for (const numbers of batches(count, ROWS_PER_WRITE))
        await client.query(sql, [JSON.stringify(numbers.map(rowOf))]);
    }
    await client.query(fs.readFileSync(path.join(__dirname, "tables.sql"), "utf8"));
    await insert("users", users, (n) => ({ id: userId(n), ...userFields(n) }));
    await insert("courses", courses, (n) => ({
      id: courseId(n),
      ...courseFields(n),
      author_id: userId(authors[n]),
    }));
  });
}

module.exports = { seedTables };
