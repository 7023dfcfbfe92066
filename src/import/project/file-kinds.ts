export type FileKind = "sdl" | "fsl" | "fql";

/** Undefined for a file that is no part of a project. */
export function kindOfFile(name: string): FileKind | undefined {
  if (/\.(gql|graphqls?)$/i.test(name)) return "sdl";
  if (/\.fsl$/i.test(name)) return "fsl";
  return /\.fql$/i.test(name) ? "fql" : undefined;
}
