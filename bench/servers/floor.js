const fauna = require("../dialects/fauna");
const { WORKLOADS } = require("../workloads");
const { spawnServer } = require("./process");

module.exports = {
  name: "floor",
  title: "Bare node:http",
  isConstant: true,
  dialect: { course: fauna.course },
  prepare({ dataset }) {
    const course = WORKLOADS.find(({ name }) => name === "course").expected(dataset, { course: 0 });
    const env = { ...process.env, ANSWER: JSON.stringify({ data: { course } }) };
    return { secret: "unchecked", launch: () => spawnServer([require.resolve("../apps/floor")], env) };
  },
};
