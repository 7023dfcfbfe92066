const { PAGE_SIZE, courseId, userId } = require("../dataset");

const COURSE = "rowId title description price visible userByAuthorId { rowId name }";

const readCourse = ({ rowId, userByAuthorId: author, ...fields }) => ({
  id: rowId,
  ...fields,
  author: { id: author.rowId, name: author.name },
});

const pageQuery = (selection) =>
  `query ($cursor: Cursor) { allCourses(first: ${PAGE_SIZE}, after: $cursor) { ${selection} } }`;

module.exports = {
  course: {
    query: `query ($id: BigInt!) { courseByRowId(rowId: $id) { ${COURSE} } }`,
    variables: ({ course }) => ({ id: courseId(course) }),
    read: readCourse,
  },
  page: {
    query: pageQuery(`nodes { ${COURSE} } pageInfo { endCursor }`),
    variables: ({ page }, cursors) => ({ cursor: cursors[page] }),
    read: ({ nodes }) => nodes.map(readCourse),
    walk: { query: pageQuery("pageInfo { endCursor }"), next: ({ pageInfo }) => pageInfo.endCursor },
  },
  user: {
    query: `query ($id: BigInt!) { userByRowId(rowId: $id) { rowId name email coursesByAuthorId(first: ${PAGE_SIZE}) { nodes { ${COURSE} } } } }`,
    variables: ({ user }) => ({ id: userId(user) }),
    read: ({ rowId, coursesByAuthorId: courses, ...fields }) => ({
      id: rowId,
      ...fields,
      courses: courses.nodes.map(readCourse),
    }),
  },
  inlined: {
    text: ({ course }) => `{ courseByRowId(rowId: "${courseId(course)}") { ${COURSE} } }`,
    read: readCourse,
  },
  create: {
    query: `mutation ($course: CourseInput!) { createCourse(input: { course: $course }) { course { ${COURSE} } } }`,
    variables: ({ fields, user }) => ({ course: { ...fields, authorId: userId(user) } }),
    read: ({ course }) => readCourse(course),
  },
};
