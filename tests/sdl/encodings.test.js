const { gzipSync } = require("node:zlib");
const { printSchema } = require("graphql");
const { serve, useSharedServer } = require("./support");

const server = useSharedServer();

const DESCRIPTION = "Crème brûlée – “CAFÉ”, „groß“\n5 €";
const SDL = `# À la carte\n"""\n${DESCRIPTION}\n"""\ntype Dish {\n  name: String\n}\n\ntype Chef {\n  age: Int\n}\n`;
const BOM = "\uFEFF";

const utf8 = (text) => Buffer.from(text);
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) =>
  Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const HIGH_1252 = { "–": "\x96", "“": "\x93", "”": "\x94", "„": "\x84", "€": "\x80" };
const windows1252 = (text) => Buffer.from([...text].map((c) => HIGH_1252[c] ?? c).join(""), "latin1");
const split = SDL.indexOf("brûlée –");

test.each([
  ["UTF-8 with a mark", utf8(BOM + SDL)],
  ["UTF-16LE with a mark and CRLF, from PowerShell", utf16(BOM + SDL.replaceAll("\n", "\r\n"))],
  ["UTF-16BE with a mark", utf16(BOM + SDL).swap16()],
  ["UTF-16LE", utf16(SDL)],
  ["UTF-16BE", utf16(SDL).swap16()],
  ["UTF-32LE with a mark", utf32(BOM + SDL)],
  ["UTF-32BE with a mark", utf32(BOM + SDL).swap32()],
  ["UTF-32LE", utf32(SDL)],
  ["UTF-32BE", utf32(SDL).swap32()],
  ["Windows-1252", windows1252(SDL)],
  [
    "UTF-8 that turns into Windows-1252",
    Buffer.concat([utf8(BOM + SDL.slice(0, split)), windows1252(SDL.slice(split))]),
  ],
  ["CR", SDL.replaceAll("\n", "\r")],
  [
    "files joined with their marks and Ctrl-Z",
    `${BOM}${SDL.replace("type Chef", `\x1a${BOM}type Chef`)}\x1a`,
  ],
  ["no-break and zero-width spaces", SDL.replaceAll("  ", "\u00a0\u200b").replaceAll("type ", "type\u00a0")],
])("%s imports like the clean file", async (_name, body) => {
  const expected = printSchema(await serve(server, SDL));
  const schema = await serve(server, body);
  expect(schema.getType("Dish").description).toBe(DESCRIPTION);
  expect(printSchema(schema)).toBe(expected);
});

test("odd spaces and brackets inside strings are left alone", async () => {
  const text = `a\u00a0b {} # ${"[".repeat(40)} 😀 "`;
  const schema = await serve(server, `${JSON.stringify(text)} type A { """\n${text} \\"""\n""" x: Int }`);
  const type = schema.getType("A");
  expect([type.description, type.getFields().x.description]).toEqual([text, `${text} """`]);
});

test("positions count characters, whatever the encoding and line ends", async () => {
  expect(await server.tryImport(utf16(`${BOM}type A {\r\n  "é" x: Strng\r\n}`))).toEqual({
    status: 400,
    text: "Unknown type 'Strng' at 'A.x'. Did you mean 'String'? (line 2, column 10)",
  });
});

test.each([
  [gzipSync(SDL), "The file is a gzip archive. Unpack it and send the text inside."],
  [utf8("PK\x03\x04\x14\0"), "The file is a zip archive or an office document. Send plain text."],
  [utf8("%PDF-1.7"), "The file is a PDF document. Send plain text."],
  [utf8("{\\rtf1\\ansi type A}"), "The file is rich text (RTF). Save it as plain text."],
  [
    utf8(`${SDL}\0\0\0\0`),
    "The file is not text, or mixes encodings: it holds zero bytes. Save it as UTF-8.",
  ],
  [
    utf16(BOM + SDL).subarray(0, -1),
    "The file starts as UTF-16LE but is cut short or damaged. Save it as UTF-8.",
  ],
  [
    utf16(`${BOM}${SDL}# \ud83d`),
    "The file starts as UTF-16LE but is cut short or damaged. Save it as UTF-8.",
  ],
])("what is not text is refused (%#)", async (body, text) => {
  expect(await server.tryImport(body)).toEqual({ status: 400, text });
});
