const { PAGE_SIZE, courseId, userId } = require("../dataset");

const COURSE = "id title description price visible author { id name }";
const FIRST_BY_ID = `limit: ${PAGE_SIZE}, orderBy: [{ field: id, direction: ASC }]`;

const read = (result) => result;

module.exports = {
  course: {
    query: `query ($id: ID!) { getCourseById(id: $id) { ${COURSE} } }`,
    variables: ({ course }) => ({ id: courseId(course) }),
    read,
  },
  // Its GraphQL has no cursors. A bound on the id does their work, and is far cheaper than an offset.
  page: {
    query: `query ($from: ID) { courses(where: { id: { gte: $from } }, ${FIRST_BY_ID}) { ${COURSE} } }`,
    variables: ({ page }) => ({ from: courseId(page * PAGE_SIZE) }),
    read,
  },
  user: {
    query: `query ($id: ID!) { getUserById(id: $id) { id name email courses(${FIRST_BY_ID}) { ${COURSE} } } }`,
    variables: ({ user }) => ({ id: userId(user) }),
    read,
  },
  inlined: { text: ({ course }) => `{ getCourseById(id: "${courseId(course)}") { ${COURSE} } }`, read },
  create: {
    query: `mutation ($input: CourseInput!) { saveCourse(input: $input) { ${COURSE} } }`,
    variables: ({ fields, user }) => ({ input: { ...fields, authorId: userId(user) } }),
    read,
  },
};
