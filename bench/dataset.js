/** A seeded source of whole numbers below a bound, so that every server can be asked the same questions. */
function seededRandom(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

function courseFields(number) {
  return {
    title: `Course ${number}`,
    description: `Everything about subject ${number}, from first principles to practice, in twelve lessons.`,
    price: (number % 200) + 0.5,
    visible: number % 10 !== 0,
  };
}

/** Rows without ids. A course's `author` is a position in `users`, scattered so that a page has many. */
function generateDataset({ users, courses }) {
  const random = seededRandom(1);
  return {
    users: Array.from({ length: users }, (_, n) => ({ name: `User ${n}`, email: `user${n}@example.com` })),
    courses: Array.from({ length: courses }, (_, n) => ({ ...courseFields(n), author: random(users) })),
  };
}

module.exports = { courseFields, generateDataset, seededRandom };
