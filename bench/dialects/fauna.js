const { PAGE_SIZE, courseId, userId } = require("../dataset");

const COURSE = "_id title description price visible author { _id name }";

const readCourse = ({ _id, author, ...fields }) => ({
  id: _id,
  ...fields,
  author: { id: author._id, name: author.name },
});

function pageOf(field) {
  const query = (selection) =>
    `query ($cursor: String) { ${field}(_size: ${PAGE_SIZE}, _cursor: $cursor) { ${selection} } }`;
  return {
    query: query(`data { ${COURSE} } after`),
    variables: ({ page }, cursors) => ({ cursor: cursors[page] }),
    read: ({ data }) => data.map(readCourse),
    walk: { query: query("after"), next: ({ after }) => after },
  };
}

module.exports = {
  course: {
    query: `query ($id: ID!) { findCourseByID(id: $id) { ${COURSE} } }`,
    variables: ({ course }) => ({ id: courseId(course) }),
    read: readCourse,
  },
  page: pageOf("allCourses"),
  pageInV4: pageOf("coursesInV4"),
  pageInV10: pageOf("coursesInV10"),
  user: {
    query: `query ($id: ID!) { findUserByID(id: $id) { _id name email courses { data { ${COURSE} } } } }`,
    variables: ({ user }) => ({ id: userId(user) }),
    read: ({ _id, courses, ...fields }) => ({ id: _id, ...fields, courses: courses.data.map(readCourse) }),
  },
  inlined: {
    text: ({ course }) => `{ findCourseByID(id: "${courseId(course)}") { ${COURSE} } }`,
    read: readCourse,
  },
  create: {
    query: `mutation ($data: CourseInput!) { createCourse(data: $data) { ${COURSE} } }`,
    variables: ({ fields, user }) => ({ data: { ...fields, author: { connect: userId(user) } } }),
    read: readCourse,
  },
};
