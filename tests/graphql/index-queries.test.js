const { create, createAll, failed, fieldError } = require("../support/graphql");
const { useServer } = require("../support/server");

const server = useServer(`
  enum Genre { FOLK JAZZ }
  type Song { title: String, year: Int, genre: Genre, tags: [String], rating: Float, plays: Long, day: Date, at: Time, live: Boolean, band: Band }
  type Band { name: String, songs: [Song] @relation }
  input Range { from: Int }
  type Query {
    all: [Song!]
    first: Song
    byTitle(title: String!): Song
    mustFind(title: String!): Song!
    byYear(year: Int): [Song]
    byYearAndGenre(year: Int, genre: Genre): [Song!]!
    byDefault(genre: Genre = JAZZ): [Song]
    byTag(tags: String): [Song]
    byTags(tags: [String]): [Song]
    byBand(band: ID): [Song]
    bandsBySong(songs: ID): [Band]
    byNothing(colour: String): [Song]
    byInput(year: Range): [Song]
    byRating(rating: Float): [Song]
    byPlays(plays: Long = 9007199254740993): [Song]
    byDay(day: Date): [Song]
    byTime(at: Time): [Song]
    byLive(live: Boolean): [Song]
  }
`);

const ids = {};
beforeEach(async () => {
  ids.band = await create(server, "Band");
  [ids.zulu] = await createAll(server, "Song", [
    { title: "Zulu", year: 1990, genre: "FOLK", tags: ["x", "y", "x"], rating: 4, plays: "9007199254740993" },
    { title: "alpha", year: 1990, genre: "JAZZ", tags: ["y"], plays: "9007199254740992", live: false },
    { title: "Mike", year: 1990, day: "2020-01-02", at: "2020-01-02T03:04:05Z", band: { connect: ids.band } },
    { title: "Zulu", year: 2000, genre: "JAZZ" },
    { title: "bare" },
  ]);
});

async function expectTitles(field, titles) {
  expect(await server.graphql(`{ page: ${field} { data { title } before after } }`)).toEqual({
    data: { page: { data: titles.map((title) => ({ title })), before: null, after: null } },
  });
}

test.each([
  ["no arguments give the whole collection, oldest first", "all", ["Zulu", "alpha", "Mike", "Zulu", "bare"]],
  ["an argument must match exactly", "byYear(year: 1990)", ["Zulu", "alpha", "Mike"]],
  ["no match is an empty page", "byYear(year: 1991)", []],
  ["all arguments must match, in whatever order", "byYearAndGenre(genre: JAZZ, year: 1990)", ["alpha"]],
  ["an omitted argument matches documents without the field", "byYearAndGenre(year: 1990)", ["Mike"]],
  ["so does a null one", "byYearAndGenre(year: 1990, genre: null)", ["Mike"]],
  ["with every argument omitted nothing matches", "byYearAndGenre", []],
  ["nor with the only one null", "byYear(year: null)", []],
  ["an omitted argument takes its default", "byDefault", ["alpha", "Zulu"]],
  ["a given one overrides it", "byDefault(genre: FOLK)", ["Zulu"]],
  ["a null one does not take it", "byDefault(genre: null)", []],
  ["a scalar matches any element of a list", 'byTag(tags: "y")', ["Zulu", "alpha"]],
  ["a repeated element matches once", 'byTag(tags: "x")', ["Zulu"]],
  ["a list of one is like its element", 'byTags(tags: ["y"])', ["Zulu", "alpha"]],
  ["a longer list matches nothing", 'byTags(tags: ["x", "y", "x"])', []],
  ["an empty list matches nothing", "byTags(tags: [])", []],
  ["an argument that names no field matches nothing", 'byNothing(colour: "red")', []],
  ["an input object matches nothing", "byInput(year: { from: 1990 })", []],
  ["an integer matches a Float", "byRating(rating: 4)", ["Zulu"]],
  ["a Long matches to the last digit", "byPlays(plays: 9007199254740992)", ["alpha"]],
  ["so does its default", "byPlays", ["Zulu"]],
  ["a Date matches", 'byDay(day: "2020-01-02")', ["Mike"]],
  ["a Time matches in any zone", 'byTime(at: "2020-01-02T04:04:05+01:00")', ["Mike"]],
  ["false is not the same as missing", "byLive(live: false)", ["alpha"]],
])("%s", (_name, field, titles) => expectTitles(field, titles));

test("an argument whose variable is not given takes its default", async () => {
  expect(
    await server.graphql("query ($genre: Genre) { byDefault(genre: $genre) { data { title } } }"),
  ).toEqual({
    data: { byDefault: { data: [{ title: "alpha" }, { title: "Zulu" }] } },
  });
});

test("a field that returns one entity gives the first match, or null", async () => {
  const query =
    '{ first { _id } two: byTitle(title: "Zulu") { _id } case: byTitle(title: "zulu") { _id } part: byTitle(title: "Zul") { _id } }';
  expect(await server.graphql(query)).toEqual({
    data: { first: { _id: ids.zulu }, two: { _id: ids.zulu }, case: null, part: null },
  });
});

test("no match for a non-null field is a field error", async () => {
  const query = '{ mustFind(title: "none") { title } }';
  expect(await server.graphql(query)).toEqual({
    data: null,
    errors: [
      fieldError(
        "Cannot return null for non-nullable type Song! at Query.mustFind.",
        ["mustFind"],
        query,
        "mustFind",
      ),
    ],
  });
});

test("an ID matches a relation on the side that stores the ref", async () => {
  await expectTitles(`byBand(band: "${ids.band}")`, ["Mike"]);
  await expectTitles('byBand(band: "not an id")', []);
  expect(await server.data(`{ bandsBySong(songs: "${ids.zulu}") { data { _id } } }`)).toEqual({
    bandsBySong: { data: [] },
  });
});

test("an index follows updates and deletions", async () => {
  await server.data(
    `mutation { updateSong(id: "${ids.zulu}", data: { title: "Moved", year: 2000 }) { _id } }`,
  );
  await expectTitles("byYear(year: 1990)", ["alpha", "Mike"]);
  await expectTitles("byYear(year: 2000)", ["Moved", "Zulu"]);
  await server.data(`mutation { deleteSong(id: "${ids.zulu}") { _id } }`);
  await expectTitles("byYear(year: 2000)", ["Zulu"]);
});

test("long terms that differ only at the end stay apart", async () => {
  const titles = ["a", "b"].map((end) => "x".repeat(5000) + end);
  const [, second] = await createAll(
    server,
    "Song",
    titles.map((title) => ({ title })),
  );
  expect(await server.data(`{ byTitle(title: "${titles[1]}") { _id } }`)).toEqual({
    byTitle: { _id: second },
  });
});

test("an index that was deleted since the import is an invalid ref", async () => {
  await server.fqlResponse({ delete: { index: "all" } });
  expect(await server.graphql("{ all { after } }")).toEqual(
    failed("invalid ref", "Ref refers to undefined index 'all'"),
  );
});
