const { PAGE_SIZE, courseFields, courseId, userFields, userId } = require("./dataset");

/** A prime, so that stepping by it visits every course before any comes again. */
const STRIDE = 1_000_003;

const authorOf = (user) => ({ id: userId(user), name: userFields(user).name });
const courseOf = ({ authors }, n) => ({ id: courseId(n), ...courseFields(n), author: authorOf(authors[n]) });

function coursesFrom(dataset, first, isWanted) {
  const found = [];
  for (let n = first; n < dataset.courses && found.length < PAGE_SIZE; n++)
    if (isWanted(n)) found.push(courseOf(dataset, n));
  return found;
}

const page = {
  name: "page",
  title: `Page of ${PAGE_SIZE} with authors`,
  form: "page",
  draw: (dataset, random) => ({ page: random(dataset.pages) }),
  expected: (dataset, { page }) => coursesFrom(dataset, page * PAGE_SIZE, () => true),
  targets: { postgraphile: 3, platformatic: 2 },
  targetsOnPostgres: { postgraphile: 1 },
};

/**
 * A workload has:
 * - `form`, which names its query in each dialect;
 * - `draw(dataset, random, serial)`, which makes a question. One with a `member` is asked with that user's token;
 * - `expected(dataset, question)`, the right answer;
 * - `corners(dataset)`, if there are questions to check that chance would miss;
 * - `targets` and `targetsOnPostgres`: how many times each peer's throughput Rewild aims for.
 *
 * The write comes last, so that the reads see the same data on every server.
 */
const WORKLOADS = [
  {
    name: "course",
    title: "Course by id with its author",
    form: "course",
    draw: (dataset, random) => ({ course: random(dataset.courses) }),
    expected: (dataset, { course }) => courseOf(dataset, course),
    targets: { postgraphile: 3, platformatic: 2 },
    targetsOnPostgres: { postgraphile: 1 },
  },
  page,
  {
    name: "user",
    title: "User, their courses, each one's author",
    form: "user",
    draw: (dataset, random) => ({ user: random(dataset.users) }),
    expected: (dataset, { user }) => ({
      id: userId(user),
      ...userFields(user),
      courses: coursesFrom(dataset, 0, (n) => dataset.authors[n] === user),
    }),
    targets: { postgraphile: 3, platformatic: 2 },
    targetsOnPostgres: { postgraphile: 1 },
  },
  {
    name: "guarded",
    title: "The page as a logged-in user, who sees visible courses and their own",
    form: "page",
    needsRoles: true,
    draw: (dataset, random) => ({ page: random(dataset.pages), member: random(dataset.members.length) }),
    expected: (dataset, { page, member }) =>
      coursesFrom(
        dataset,
        page * PAGE_SIZE,
        (n) => courseFields(n).visible || dataset.authors[n] === dataset.members[member],
      ),
    // The pages on which a member finds a hidden course of their own.
    corners: ({ authors, members }) =>
      members.map((user, member) => {
        const hidden = authors.findIndex((author, n) => author === user && !courseFields(n).visible);
        return { page: Math.floor(hidden / PAGE_SIZE), member };
      }),
    targets: { postgraphile: 3 },
  },
  {
    name: "inlined",
    title: "Course by an id in the query's text, which so differs every time",
    form: "inlined",
    draw: (dataset, _random, serial) => ({ course: (serial * STRIDE) % dataset.courses }),
    expected: (dataset, { course }) => courseOf(dataset, course),
    targets: { postgraphile: 2 },
  },
  {
    name: "create",
    title: "Durable create with a relation",
    form: "create",
    draw: (dataset, random) => ({ fields: courseFields(random(1e6)), user: random(dataset.users) }),
    // Each server picks the id.
    expected: (_dataset, { fields, user }) => ({ ...fields, author: authorOf(user) }),
    comparable: ({ id, ...rest }) => (/^\d+$/.test(id) ? rest : { id, ...rest }),
    targets: { postgraphile: 2 },
  },
];

module.exports = { PAGE: page, WORKLOADS };
