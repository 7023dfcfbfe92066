const { courseFields } = require("./dataset");
const { graphql } = require("./http");

const COURSE = "_id title description price visible author { _id name }";

const pick = (list, random) => list[random(list.length)];

/** Cursors are each server's own, so each is walked from its first page to its last. */
async function cursorsOf(server) {
  const cursors = [];
  let cursor = null;
  do {
    cursors.push(cursor);
    const query = "query ($cursor: String) { allCourses(_size: 64, _cursor: $cursor) { after } }";
    cursor = (await graphql(server, query, { cursor })).allCourses.after;
  } while (cursor !== null);
  return cursors;
}

/**
 * A workload has:
 * - `query`, whose one root field must never be null;
 * - `prepare(server, dataset)`, which resolves to a function from a random source to variables;
 * - `comparable(result)`, if servers may rightly differ in part of the root field's result.
 *
 * Writes come last, so that the reads see the same data on every server.
 */
const WORKLOADS = [
  {
    name: "course",
    title: "Course with author",
    query: `query ($id: ID!) { findCourseByID(id: $id) { ${COURSE} } }`,
    prepare: (_server, dataset) => (random) => ({ id: pick(dataset.courses, random).id }),
  },
  {
    name: "page",
    title: "Page of 64 with authors",
    query: `query ($cursor: String) { allCourses(_size: 64, _cursor: $cursor) { data { ${COURSE} } after } }`,
    async prepare(server) {
      const cursors = await cursorsOf(server);
      return (random) => ({ cursor: pick(cursors, random) });
    },
    comparable: ({ data, after }) => ({ data, isLast: after === null }),
  },
  {
    name: "user",
    title: "User, courses, authors",
    query: `query ($id: ID!) { findUserByID(id: $id) { _id name email courses { data { ${COURSE} } } } }`,
    prepare: (_server, dataset) => (random) => ({ id: pick(dataset.users, random).id }),
  },
  {
    name: "create",
    title: "Durable create with relation",
    query: `mutation ($data: CourseInput!) { createCourse(data: $data) { ${COURSE} } }`,
    prepare: (_server, dataset) => (random) => ({
      data: { ...courseFields(random(1e6)), author: { connect: pick(dataset.users, random).id } },
    }),
    comparable: (course) => ({ ...course, _id: typeof course._id }),
  },
];

module.exports = { WORKLOADS };
