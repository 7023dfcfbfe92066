import { Document } from "../../../db/document";
import { NATIVE } from "../../../db/native";
import {
  Bytes,
  CalendarDate,
  isArray,
  isFields,
  Lambda,
  Ref,
  Time,
  Uuid,
  type Value,
} from "../../../values/value";
import { any, asSet } from "../casts";
import { type Form, unary } from "../form";
import { Action, Event } from "../values/events";
import { UnresolvedRef } from "../values/names";
import { Page } from "../values/page";

type Test = (value: Value) => boolean;

/** A document or its ref. Nothing is read, so the document need not exist. */
function documentOf(collection: number): Test {
  return (value) => {
    const ref = value instanceof Document ? value.ref : value;
    return ref instanceof Ref && ref.collection === collection;
  };
}

const TESTS: Record<string, Test> = {
  is_number: (value) => typeof value === "bigint" || typeof value === "number",
  is_double: (value) => typeof value === "number",
  is_integer: (value) => typeof value === "bigint",
  is_boolean: (value) => typeof value === "boolean",
  is_null: (value) => value === null,
  is_bytes: (value) => value instanceof Bytes,
  is_timestamp: (value) => value instanceof Time,
  is_date: (value) => value instanceof CalendarDate,
  is_uuid: (value) => value instanceof Uuid,
  is_string: (value) => typeof value === "string" || value instanceof Action,
  is_array: isArray,
  is_object: (value) =>
    isFields(value) || value instanceof Document || value instanceof Page || value instanceof Event,
  is_ref: (value) => value instanceof Ref || value instanceof UnresolvedRef,
  is_set: (value) => asSet(value) !== undefined,
  is_doc: (value) => value instanceof Ref || value instanceof Document,
  is_lambda: (value) => value instanceof Lambda,
  is_collection: documentOf(NATIVE.collections),
  is_database: documentOf(NATIVE.databases),
  is_index: documentOf(NATIVE.indexes),
  is_function: documentOf(NATIVE.functions),
  is_key: documentOf(NATIVE.keys),
  is_token: documentOf(NATIVE.tokens),
  is_credentials: documentOf(NATIVE.credentials),
  is_role: documentOf(NATIVE.roles),
};

export const TYPE_TESTS: readonly Form[] = Object.entries(TESTS).map(([name, test]) =>
  unary(name, any, test),
);
