/** The functions whose arguments map to wire keys by rule. The parser and the printer both read this table. */

export interface Form {
  readonly name: string;
  /** In wire order. The first one tells the forms apart. */
  readonly keys: readonly string[];
  /** The same keys in the order of the arguments. */
  readonly parameters: readonly string[];
  readonly minArguments: number;
  readonly maxArguments: number;
  /** The last key takes all further arguments: one as it is, any other number as an array. */
  readonly isVariadic: boolean;
  /** Whether null for an optional argument is sent. Otherwise it counts as leaving the argument out. */
  readonly sendsNull: boolean;
}

/** The key of each of these is its name in snake case. */
const NO_ARGUMENTS = `Now NewId NextId Identity HasIdentity CurrentIdentity HasCurrentIdentity CurrentToken
  HasCurrentToken`;

const OPTIONAL_SCOPE = `Databases Indexes Classes Collections Functions Roles AccessProviders Keys Tokens
  Credentials`;

const ONE_ARGUMENT = `Abort Var Query Not IsEmpty Count Sum Mean Any All Length Trim LTrim RTrim Space
  Abs Ceil Floor Sign Sqrt Acos Asin Atan Cos Cosh Sin Sinh Tan Tanh Degrees Radians Exp Ln Log
  Documents Singleton Events Distinct Reverse First Last KeyFromSecret Delete Logout
  CreateClass CreateCollection CreateDatabase CreateIndex CreateKey CreateFunction CreateRole
  CreateAccessProvider Time Date ToMicros ToMillis ToSeconds Second Minute Hour DayOfMonth DayOfWeek DayOfYear
  Month Year ToString ToNumber ToDouble ToInteger ToTime ToDate ToObject ToArray
  IsNumber IsDouble IsInteger IsBoolean IsNull IsBytes IsTimestamp IsDate IsUUID IsString IsArray IsObject
  IsRef IsSet IsDoc IsLambda IsCollection IsDatabase IsIndex IsFunction IsKey IsToken IsCredentials IsRole`;

/** The keys of the others: `?` marks an optional one, `...` a variadic one. */
const SIGNATURES = {
  // Core
  At: "at expr",
  If: "if then else",
  Lambda: "lambda expr",
  Call: "call arguments...",
  // Logic
  And: "and...",
  Or: "or...",
  Equals: "equals...",
  LT: "lt...",
  LTE: "lte...",
  GT: "gt...",
  GTE: "gte...",
  // Paths and objects
  Select: "select from default?",
  SelectAll: "select_all from",
  SelectAsIndex: "select_as_index from default?",
  Contains: "contains in",
  ContainsPath: "contains_path in",
  ContainsField: "contains_field in",
  ContainsValue: "contains_value in",
  Merge: "merge with lambda?",
  // Arrays and pages
  Map: "map collection",
  Foreach: "foreach collection",
  Filter: "filter collection",
  Prepend: "prepend collection",
  Append: "append collection",
  Take: "take collection",
  Drop: "drop collection",
  IsNonEmpty: "is_nonempty",
  Reduce: "reduce initial collection",
  // Strings
  Concat: "concat separator?",
  Casefold: "casefold normalizer?",
  RegexEscape: "regexescape",
  StartsWith: "startswith search",
  EndsWith: "endswith search",
  ContainsStr: "containsstr search",
  ContainsStrRegex: "containsstrregex pattern",
  FindStr: "findstr find start?",
  FindStrRegex: "findstrregex pattern start? num_results?",
  LowerCase: "lowercase",
  UpperCase: "uppercase",
  TitleCase: "titlecase",
  NGram: "ngram min? max?",
  Repeat: "repeat number?",
  ReplaceStr: "replacestr find replace",
  ReplaceStrRegex: "replacestrregex pattern replace first?",
  SubString: "substring start? length?",
  Format: "format values...",
  // Numbers
  Add: "add...",
  Subtract: "subtract...",
  Multiply: "multiply...",
  Divide: "divide...",
  Modulo: "modulo...",
  Max: "max...",
  Min: "min...",
  BitAnd: "bitand...",
  BitOr: "bitor...",
  BitXor: "bitxor...",
  BitNot: "bitnot",
  Round: "round precision?",
  Trunc: "trunc precision?",
  Hypot: "hypot b?",
  Pow: "pow exp?",
  // Refs
  Ref: "ref id",
  Database: "database scope?",
  Index: "index scope?",
  Class: "class scope?",
  Collection: "collection scope?",
  Function: "function scope?",
  Role: "role scope?",
  AccessProvider: "access_provider scope?",
  // Sets
  Match: "match terms...",
  Union: "union...",
  Intersection: "intersection...",
  Difference: "difference...",
  Range: "range from to",
  Join: "join with",
  // Reads and writes
  Get: "get ts?",
  Exists: "exists ts?",
  Create: "create params?",
  Update: "update params",
  Replace: "replace params",
  Insert: "insert ts action params",
  Remove: "remove ts action",
  MoveDatabase: "move_database to",
  Login: "login params",
  Identify: "identify password",
  // Time
  Epoch: "epoch unit",
  TimeAdd: "time_add offset unit",
  TimeSubtract: "time_subtract offset unit",
  TimeDiff: "time_diff other unit",
};

/** The driver's irregularities, which scripts written for it may rely on. */
const COLLECTION_COMES_FIRST = words("Map Foreach Filter");
const IGNORES_EXTRA_ARGUMENTS = words("Concat Casefold Round Trunc Hypot Pow");
const SENDS_NULL = words(
  "Select SelectAsIndex Create Database Index Class Collection Function AccessProvider",
);

function words(text: string): string[] {
  return text.split(/\s+/);
}

function snakeCase(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase();
}

function form(name: string, signature: string): Form {
  const marked = words(signature);
  const keys = marked.map((key) => key.replace(/\W+$/, ""));
  const isVariadic = signature.endsWith("...");
  const required = marked.filter((key) => /\w$/.test(key)).length;
  return {
    name,
    keys,
    parameters: COLLECTION_COMES_FIRST.includes(name) ? keys.toReversed() : keys,
    minArguments: isVariadic ? 1 : required,
    maxArguments: isVariadic || IGNORES_EXTRA_ARGUMENTS.includes(name) ? Infinity : keys.length,
    isVariadic,
    sendsNull: SENDS_NULL.includes(name),
  };
}

export const FORMS: readonly Form[] = [
  ...words(NO_ARGUMENTS).map((name) => ({ ...form(name, `${snakeCase(name)}?`), maxArguments: 0 })),
  ...words(OPTIONAL_SCOPE).map((name) => form(name, `${snakeCase(name)}?`)),
  ...words(ONE_ARGUMENT).map((name) => form(name, snakeCase(name))),
  ...Object.entries(SIGNATURES).map(([name, signature]) => form(name, signature)),
];

/** The keys that mark a JSON object as a typed value. */
export const TAGS: ReadonlySet<string> = new Set(words("@obj @ref @set @ts @date @query @bytes @uuid"));
