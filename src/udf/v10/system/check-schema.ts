import type { DanglingName } from "../../../auth/gate/name-access";
import type { Document } from "../../../db/document";
import { NATIVE } from "../../../db/native";
import type { Ref } from "../../../values/value";
import { definitionProblems } from "../collections/check-definitions";
import { invalidSchema } from "../collections/problems";
import type { Context } from "../context";
import { constraintFailure } from "../errors";
import { unknownName } from "./names";
import type { ConstraintFailure, DefinitionProblem } from "../failure";
import { RULES } from "./rules";
import { failureAt } from "./shapes";

/** A write to a system collection, kept until its query ends. */
export interface SchemaWrite {
  readonly context: Context;
  /** What its failures are reported under. */
  readonly heading: string;
  readonly ref: Ref;
  readonly previous: Document | undefined;
}

/** Something wrong, and the write that is to blame. */
export interface SchemaProblem extends DefinitionProblem {
  readonly write: SchemaWrite;
  /** The name that leads nowhere, if that is what is wrong. */
  readonly name?: string;
  /** If a query reports it as a fault of the write, and not of the schema. */
  readonly failures?: readonly ConstraintFailure[];
}

const keyOf = ({ collection, id }: Ref): string => `${collection}/${id}`;

/** What is wrong with the writes so far, taken together. Old faults in other definitions do not count. */
export function schemaProblems(context: Context): SchemaProblem[] {
  const { execution, gate } = context;
  const lastWrites = new Map(execution.schemaWrites.map((write) => [keyOf(write.ref), write]));
  const problems = definitionProblems(context);
  const report = (dangling: DanglingName, write: SchemaWrite): void => {
    const { target, name } = dangling;
    const message = `${target === "role" ? "Role" : "Resource"} \`${name}\` does not exist`;
    problems.push({ ...dangling, write, message });
  };
  for (const write of lastWrites.values())
    for (const dangling of gate.names.danglingIn(write.ref)) report(dangling, write);

  for (const kind of [NATIVE.collections, NATIVE.functions, NATIVE.roles]) {
    const formerNames = new Map<string, SchemaWrite>();
    for (const write of execution.schemaWrites.filter(({ ref }) => ref.collection === kind)) {
      for (const name of [write.previous?.name, write.previous?.fields.get("alias")])
        if (typeof name === "string") formerNames.set(name, write);
    }
    for (const dangling of gate.names.danglingTo(kind, formerNames.keys())) {
      if (!lastWrites.has(keyOf(dangling.holder)))
        report(dangling, formerNames.get(dangling.name) as SchemaWrite);
    }
  }
  return problems;
}

/** Call it at the end of a query: definitions may refer to each other in any order until then. */
export function checkSchema(context: Context): void {
  if (context.execution.schemaWrites.length === 0) return;
  const { gate } = context;
  const problems = schemaProblems(context);
  const label = (holder: Ref): string => `\`${gate.nameOf(holder) ?? holder.id}\``;
  const noun = (holder: Ref): string => RULES.get(holder.collection)?.name ?? "";

  for (const { write, failures } of problems)
    if (failures) throw constraintFailure(write.context, write.heading, failures);
  // Fauna reported the role of a function or a key as a fault of one document.
  const own = problems.find(
    ({ holder }) => holder.collection === NATIVE.functions || holder.collection === NATIVE.keys,
  );
  if (own) {
    const { holder, path, name = "", write } = own;
    const failure = holder.equals(write.ref)
      ? failureAt(path, unknownName("role", name))
      : failureAt(
          ["name"],
          `The ${noun(holder).toLowerCase()} ${label(holder)} refers to this document by its previous identifier \`${name}\`.`,
        );
    throw constraintFailure(write.context, write.heading, [failure]);
  }
  const blamed = problems.at(-1)?.write.context;
  if (blamed) throw invalidSchema(blamed, problems, noun);
}
