import { error } from "../../../udf/v10/syntax/diagnostics";
import type { Name } from "../../../udf/v10/syntax/nodes";
import { readNumber } from "../../../udf/v10/syntax/numbers";
import { textOf } from "../../../udf/v10/syntax/source";
import { readFieldName, TypeParser } from "../../../udf/v10/syntax/types";
import { type Fields, fields, MAX_LONG, NO_FIELDS, type Value } from "../../../values/value";
import type { Path } from "../item";
import { readPath, showType } from "./code";
import type { ItemReader, MemberReader } from "./reader";

/** How FSL spells the `history_days` of a collection that keeps its history for ever. */
export const FOR_EVER = MAX_LONG;

interface Column {
  readonly field: string;
  readonly order: string | undefined;
  readonly mva: boolean;
}

export function readCollection(reader: ItemReader): Fields {
  return new CollectionReader(reader).read();
}

class CollectionReader {
  private readonly settings = new Map<string, Value>([["history_days", 0n]]);
  private readonly indexes = new Map<string, Value>();
  private readonly constraints: Value[] = [];
  private readonly defined = new Map<string, Value>();
  private readonly computed = new Map<string, Value>();
  private readonly migrations: Value[] = [];

  private readonly members: Record<string, MemberReader> = {
    compute: () => this.computedField(),
    index: () => this.index(),
    unique: (keyword) => this.unique(keyword),
    check: () => this.check(),
    migrations: (keyword) => this.migrationBlock(keyword),
    history_days: (keyword) => {
      const days = this.days();
      return this.set(keyword, days === FOR_EVER ? null : days);
    },
    ttl_days: (keyword) => this.set(keyword, this.days()),
    document_ttls: (keyword) => {
      const { scanner } = this.reader;
      const isOn = scanner.keyword("true");
      if (!isOn && !scanner.keyword("false")) scanner.expected("boolean literal");
      return this.set(keyword, isOn);
    },
  };

  constructor(private readonly reader: ItemReader) {}

  read(): Fields {
    const { reader, computed, defined, migrations } = this;
    reader.block(() => this.wildcard() ?? this.field() ?? reader.member("field or member", this.members));
    const lists = fields({
      indexes: this.indexes,
      constraints: this.constraints,
      computed_fields: computed.size > 0 ? computed : undefined,
      fields: defined.size > 0 ? defined : undefined,
      migrations: migrations.length > 0 ? migrations : undefined,
    });
    return new Map([...this.settings, ...lists]);
  }

  private set({ text, span }: Name, value: Value): Path {
    this.reader.once(`\`${text}\``, span);
    this.settings.set(text, value);
    return [text];
  }

  private days(): bigint {
    const { scanner } = this.reader;
    const start = scanner.position;
    const days = readNumber(scanner);
    if (typeof days === "bigint") return days;
    scanner.position = start;
    return scanner.expected("integer literal");
  }

  private wildcard(): Path | undefined {
    const { scanner, code } = this.reader;
    const start = scanner.position;
    if (!scanner.open("*")) return undefined;
    scanner.expectOpen(":");
    return this.set(
      { text: "wildcard", span: scanner.spanFrom(start, start + 1) },
      showType(code.types.type()),
    );
  }

  /** Tried before any keyword, so that a field may be called `index`. */
  private field(): Path | undefined {
    const { scanner, code } = this.reader;
    const start = scanner.position;
    const first = readFieldName(scanner);
    scanner.skipSpaces();
    const isField = first !== undefined && (scanner.sees(":") || scanner.sees("="));
    scanner.position = start;
    if (!isField) return undefined;
    const field = new TypeParser(scanner, () => code.expression()).field();
    const { text, span } = field.name;
    this.reader.once(`field \`${text}\``, span);
    this.defined.set(
      text,
      fields({ signature: showType(field.type), default: field.default && textOf(field.default.span) }),
    );
    return ["fields", text];
  }

  private computedField(): Path {
    const { scanner, code } = this.reader;
    const { text } = this.reader.uniqueName("field");
    scanner.skipSpaces();
    const signature = scanner.open(":") ? showType(code.types.type()) : undefined;
    scanner.expectOpen("=");
    this.computed.set(text, fields({ body: this.reader.lambda(), signature }));
    return ["computed_fields", text];
  }

  private index(): Path {
    const { reader } = this;
    const { text: name } = reader.uniqueName("index name");
    const index = new Map<string, Value>();
    const list: MemberReader = ({ text, span }) => {
      reader.once(`\`${text}\``, span, `index ${name}`);
      const columns = this.columns(text === "values");
      if (columns.length > 0) index.set(text, columns.map(toFields));
      return ["indexes", name, text];
    };
    reader.block(() => reader.member("member", { terms: list, values: list }));
    this.indexes.set(name, index);
    return ["indexes", name];
  }

  private unique({ span }: Name): Path {
    const columns = this.columns(false);
    if (columns.length === 0)
      this.reader.scanner.report(error("Expected non-empty terms for a unique constraint", span));
    const paths = columns.map(({ field, mva }) => (mva ? `mva(${field})` : field));
    this.reader.once(`unique constraint [${paths.join(", ")}]`, span);
    return this.constraint(fields({ unique: columns.map(toFields) }));
  }

  private check(): Path {
    const { text: name } = this.reader.uniqueName("check constraint name");
    return this.constraint(fields({ check: fields({ name, body: this.reader.parenthesizedLambda() }) }));
  }

  private constraint(constraint: Fields): Path {
    return ["constraints", this.constraints.push(constraint) - 1];
  }

  private columns(isOrdered: boolean): Column[] {
    const { scanner } = this.reader;
    scanner.skipLines();
    scanner.expectOpen("[");
    return scanner.list("]", () => {
      const column = this.column(isOrdered ? ["asc", "desc", "mva"] : ["mva"]);
      return isOrdered ? { ...column, order: column.order ?? "asc" } : column;
    });
  }

  /** A path within any of `modifiers`, in either order. */
  private column(modifiers: readonly string[]): Column {
    const { scanner } = this.reader;
    const modifier = modifiers.find((each) => scanner.keyword(each));
    if (!modifier) return { field: readPath(scanner), order: undefined, mva: false };
    scanner.skipSpaces();
    scanner.expectOpen("(");
    const inner = this.column(modifiers.filter((each) => (each === "mva") !== (modifier === "mva")));
    scanner.skipLines();
    scanner.expect(")");
    return modifier === "mva" ? { ...inner, mva: true } : { ...inner, order: modifier };
  }

  private migrationBlock({ span }: Name): Path {
    const { reader, migrations } = this;
    const { scanner } = reader;
    const path = (): string => {
      const text = readPath(scanner);
      scanner.skipSpaces();
      return text;
    };
    const pathBefore = (token: string): string => {
      const text = path();
      scanner.expectOpen(token);
      return text;
    };
    const paths = (): string[] => {
      const all = [path()];
      while (scanner.open(",")) all.push(path());
      return all;
    };
    const step =
      (read: () => Fields): MemberReader =>
      ({ text }) => ["migrations", migrations.push(fields({ [text]: read() })) - 1];
    const steps = {
      add: step(() => fields({ field: path() })),
      backfill: step(() => fields({ field: pathBefore("="), value: textOf(reader.code.expression().span) })),
      drop: step(() => fields({ field: path() })),
      move: step(() => fields({ field: pathBefore("->"), to: path() })),
      split: step(() => fields({ field: pathBefore("->"), to: paths() })),
      move_conflicts: step(() => fields({ into: path() })),
      move_wildcard: step(() => fields({ into: path() })),
      add_wildcard: step(() => NO_FIELDS),
    };
    reader.once("migration block", span);
    reader.block(() => reader.member("migration", steps));
    if (migrations.length === 0) scanner.report(error("Empty migration blocks are not allowed", span));
    return ["migrations"];
  }
}

function toFields({ field, order, mva }: Column): Fields {
  return fields({ field, order, mva });
}
