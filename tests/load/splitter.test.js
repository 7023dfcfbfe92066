const fc = require("fast-check");
const { Splitter } = require("../../dist/cli/load/splitter");

/** Each piece as its line and its text or fault. */
function split(text, chunkSize = Infinity) {
  const splitter = new Splitter();
  const bytes = Buffer.from(text);
  const pieces = [];
  for (let at = 0; at < bytes.length; at += chunkSize)
    pieces.push(...splitter.push(bytes.subarray(at, at + chunkSize)));
  return [...pieces, ...splitter.end()].map(({ line, bytes, fault }) => [
    line,
    fault ?? bytes.toString().trim(),
  ]);
}

test("any layout of any records gives those records, however it is cut into chunks", () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('"]},\\', "é\n{", [{}, [{}]]));
  const records = fc.array(
    fc.record({ id: fc.string(), a: value, before: value }, { noNullPrototype: true }),
  );
  const layouts = fc.constantFrom(
    (all, print) => all.map(print).join("\n\n"),
    (all, print) => all.map(print).join(""),
    (all, print) => `[\n${all.map(print).join(",\n")}\n]`,
    (all, print) => print(all),
    (all, print) => print([{ data: all, after: "x" }, { data: [] }]),
    (all, print) => print({ before: [{ a: 1 }], data: all, after: [{ data: [1] }] }),
  );
  const [indents, ends] = [fc.constantFrom(0, 2, "\t"), fc.constantFrom("\n", "\r\n", "\r")];
  fc.assert(
    fc.property(
      records,
      layouts,
      indents,
      ends,
      fc.integer({ min: 1, max: 99 }),
      (all, layout, indent, end, size) => {
        const text = layout(all, (each) => JSON.stringify(each, null, indent)).replaceAll("\n", end);
        const pieces = split(text, size).map(([, piece]) => piece);
        expect(pieces.join("")).not.toContain("\n");
        expect(pieces.map((piece) => JSON.parse(piece))).toEqual(JSON.parse(JSON.stringify(all)));
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

test("a line that is cut short anywhere takes no other with it", () => {
  const whole = '{"id":"1","a":[{"b":"x\\"y"},{"id":"3"}],"c":{"d":null}}';
  for (let length = 1; length < whole.length; length++) {
    const cut = whole.slice(0, length);
    expect(split(`${whole}\r\n${cut}\r\n\r\n${whole}`)).toEqual([
      [1, whole],
      [2, cut],
      [4, whole],
    ]);
  }
});

const CUT_SHORT = "The file ends inside an array or a page, so it has been cut short.";

test.each([
  [
    "a line with a brace too many is one piece",
    '{"a":1}},"b":{"id":2}}\n{}',
    ['{"a":1}},"b":{"id":2}}', "{}"],
  ],
  ["a line of other text is one piece", 'saved {"id":1}, at last\n{}', ['saved {"id":1}, at last', "{}"]],
  ["an item that is no object is a piece", "[null, 1,{}]", ["null", "1", "{}"]],
  ["an array must end", "[{},", ["{}", CUT_SHORT]],
  ["a page must end", '{"data":[{}]', ["{}", CUT_SHORT]],
  [
    "a page holds nothing else",
    '{"data":[],"more":[{}]}',
    ["A page holds more than `data` and its cursors."],
  ],
  ["indentation ends a damaged item", '[\n {\n  "a": 1,\n {"b":2}\n]', ['{\t  "a": 1,', '{"b":2}']],
  ["a record need not be indented", '{\n"a":[\n{}\n]\n}', ['{\t"a":[\t{}\t]\t}']],
])("%s", (_name, text, expected) => {
  expect(split(text).map(([, piece]) => piece)).toEqual(expected);
});
