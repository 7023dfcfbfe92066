import { Clues } from "../../udf/language-clues";
import { type Diagnostic, error, InvalidSource } from "../../udf/v10/syntax/diagnostics";
import type { Source } from "../../udf/v10/syntax/source";
import { FqlSyntaxError, parseFql } from "../../udf/v4/text";
import { decodeText, NotTextError } from "../decode-text";
import { FslError } from "../fsl/item";
import { parseSchema } from "../fsl/syntax/parse";
import { decodeFiles, type UploadedFile } from "../fsl/upload";
import { spanAt } from "../places";
import { kindOfFile } from "./file-kinds";
import { holdsTypes } from "./sdl-files";
import type { Step } from "./step";
import { v10Step } from "./v10-steps";
import { v4Steps } from "./v4-steps";

export interface Project {
  readonly sdl: Source[];
  readonly fsl: Source[];
  /** As they are written, file by file. */
  readonly steps: Step[];
  readonly warnings: string[];
}

/** `2-roles.fql` comes before `10-seed.fql`. */
const BY_NAME = new Intl.Collator("en", { numeric: true });

/** @throws FslError with the faults of syntax in all the files */
export function readProject(upload: readonly UploadedFile[]): Project {
  const project: Project = { sdl: [], fsl: [], steps: [], warnings: [] };
  const faults: (readonly Diagnostic[])[] = [];
  const attempt = (name: string, read: () => unknown): void => {
    try {
      read();
    } catch (thrown) {
      if (thrown instanceof FslError) faults.push(thrown.faults);
      else if (thrown instanceof InvalidSource) faults.push(thrown.diagnostics);
      else if (thrown instanceof NotTextError) faults.push(unreadable(name, thrown.message).faults);
      else throw thrown;
    }
  };
  const names = new Set<string>();
  for (const file of upload.toSorted((a, b) => BY_NAME.compare(a.name, b.name))) {
    attempt(file.name, () => {
      if (names.has(file.name)) throw unreadable(file.name, "Two files have this name.");
      names.add(file.name);
      addFile(project, file);
    });
  }
  attempt("", () => parseSchema(project.fsl));
  if (faults.length > 0) throw new FslError(faults.flat());
  return project;
}

function unreadable(name: string, reason: string): FslError {
  return new FslError([error(`Cannot read \`${name}\`. ${reason}`, undefined)]);
}

function addFile(project: Project, { name, bytes }: UploadedFile): void {
  const kind = kindOfFile(name);
  if (!kind) throw unreadable(name, "It is no .gql, .graphql, .fsl or .fql file.");
  if (kind === "fsl") {
    project.fsl.push(...decodeFiles([{ name: name.replace(/fsl$/i, "fsl"), bytes }]));
    return;
  }
  const source = { name, text: decodeText(bytes) };
  if (kind === "fql") for (const step of stepsOf(source, project.warnings)) project.steps.push(step);
  else if (holdsTypes(source)) project.sdl.push(source);
}

function stepsOf(source: Source, warnings: string[]): Step[] {
  const clues = new Clues(source.text);
  if (clues.isSurelyV10) return [v10Step(source)];
  try {
    return v4Steps(source, parseFql(source.text), warnings);
  } catch (thrown) {
    if (!(thrown instanceof FqlSyntaxError)) throw thrown;
    if (clues.isLikelyV10) return [v10Step(source)];
    throw new FslError([error(thrown.message, spanAt(source, thrown.location))]);
  }
}
