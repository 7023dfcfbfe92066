import { MAX_LONG, MIN_LONG } from "../../values/value";
import type { Parameter } from "../connection";
import type { Cells, Rows, Statement } from "./protocol";

/** From the SQL of `tables/` and its parameters to what PostgreSQL takes, and from its rows back. */

function translate(sql: string, placeholder: (position: number) => string): string {
  let position = 0;
  return sql.replaceAll("?", () => placeholder(++position));
}

const singleTexts = new Map<string, string>();
const eachTexts = new Map<string, string>();
const idTexts = new Map<string, string>();

export function statementOf(sql: string, parameters: readonly Parameter[] = []): Statement {
  let text = singleTexts.get(sql);
  if (text === undefined) singleTexts.set(sql, (text = translate(sql, (position) => `$${position}`)));
  return { text, values: parameters.map(toText) };
}

/**
 * One statement that runs a query for each list of parameters, none of which is null. Each of its rows starts with
 * the number of the list and the row's place among that list's rows, both from 1.
 */
export function statementForEach(sql: string, lists: readonly Parameter[][]): Statement {
  const first = lists[0] ?? [];
  let text = eachTexts.get(sql);
  if (text === undefined) {
    const arrays = first.map((parameter, position) => `$${position + 1}::${typeOf(parameter)}[]`);
    const names = first.map((_, position) => `p${position + 1}`);
    text = `SELECT given.list, found.* FROM unnest(${arrays.join()}) WITH ORDINALITY AS given (${names.join()}, list),
      LATERAL (SELECT row_number() OVER (), * FROM (${translate(sql, (n) => `given.p${n}`)}) AS one) AS found`;
    eachTexts.set(sql, text);
  }
  return {
    text,
    values: first.map((_, position) => `{${lists.map((list) => toItem(list[position])).join()}}`),
  };
}

/** One statement that gives the one value of a query for each id, which is its last parameter. */
export function statementForIds(
  sql: string,
  parameters: readonly Parameter[],
  ids: readonly bigint[],
): Statement {
  let text = idTexts.get(sql);
  if (text === undefined) {
    const last = parameters.length + 1;
    text = `SELECT (${translate(sql, (n) => (n === last ? "given.id" : `$${n}`))})
      FROM unnest($${last}::BIGINT[]) WITH ORDINALITY AS given (id, place) ORDER BY given.place`;
    idTexts.set(sql, text);
  }
  return { text, values: [...parameters.map(toText), `{${ids.join()}}`] };
}

function typeOf(parameter: Parameter): string {
  return typeof parameter === "string" ? "TEXT" : typeof parameter === "object" ? "BYTEA" : "BIGINT";
}

function toText(parameter: Parameter): string | null {
  if (parameter === null || typeof parameter === "string") return parameter;
  if (typeof parameter === "object") return `\\x${parameter.toString("hex")}`;
  // Such a number can only be a bound, like a time that is asked for, and the nearest BIGINT selects the same rows.
  if (parameter >= MAX_LONG) return String(MAX_LONG);
  if (parameter <= MIN_LONG) return String(MIN_LONG);
  return String(
    typeof parameter === "number" && !Number.isSafeInteger(parameter) ? BigInt(parameter) : parameter,
  );
}

function toItem(parameter: Parameter = null): string {
  const text = toText(parameter) ?? "";
  return typeof parameter === "number" || typeof parameter === "bigint"
    ? text
    : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

const BOOLEAN = 16;
const BYTEA = 17;
const INTEGERS = [20, 21, 23, 1700];

export function parseRows({ types, rows }: Rows): Parameter[][] {
  const parsers = types.map(parserOf);
  return rows.map((cells: Cells) =>
    parsers.map((parse, column) => {
      const cell = cells[column] ?? null;
      return cell === null ? null : parse(cell);
    }),
  );
}

function parserOf(type: number): (text: string) => Parameter {
  if (INTEGERS.includes(type)) return BigInt;
  if (type === BYTEA) return (text) => Buffer.from(text.slice(2), "hex");
  // SQLite gives the value of a condition as an integer.
  return type === BOOLEAN ? (text) => (text === "t" ? 1n : 0n) : (text) => text;
}
