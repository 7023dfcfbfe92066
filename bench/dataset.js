// The data that every server holds. Users and courses are known by their numbers, which count from 0.
const PAGE_SIZE = 64;
const MEMBERS = 32;

/** A seeded source of whole numbers below a bound, so that every server can be asked the same questions. */
function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

// As long as Fauna's ids, and the same on every server.
const userId = (number) => `200000000${100_000_000 + number}`;
const courseId = (number) => `300000000${100_000_000 + number}`;

const userFields = (number) => ({ name: `User ${number}`, email: `user${number}@example.com` });

function courseFields(number) {
  return {
    title: `Course ${number}`,
    description: `Everything about subject ${number}, from first principles to practice, in twelve lessons.`,
    price: (number % 200) + 0.5,
    visible: number % 10 !== 0,
  };
}

/** `authors` gives each course's user, scattered so that a page has many. `members` are the users who are logged in. */
function generateDataset({ users, courses, versions = 1 }) {
  const random = seededRandom(1);
  const authors = Int32Array.from({ length: courses }, () => random(users));
  return {
    name: `${users}_${courses}_${versions}`,
    users,
    courses,
    versions,
    authors,
    pages: Math.floor(courses / PAGE_SIZE),
    members: [...new Set(authors.filter((_, n) => !courseFields(n).visible))].slice(0, MEMBERS),
  };
}

/** The numbers below `count`, in arrays of at most `size`. */
function* batches(count, size) {
  for (let from = 0; from < count; from += size)
    yield Array.from({ length: Math.min(size, count - from) }, (_, n) => from + n);
}

module.exports = {
  PAGE_SIZE,
  batches,
  courseFields,
  courseId,
  generateDataset,
  seededRandom,
  userFields,
  userId,
};
