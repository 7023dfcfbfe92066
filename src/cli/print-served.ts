import { printSchema } from "graphql";
import { planImport } from "../import/sdl/plan-import";
import { SdlError } from "../import/sdl/problems";
import { buildModel } from "../resolvers/model/build-model";
import { Time } from "../values/value";
import { readText } from "./read-text";
import { outliveOutputReader } from "./standard-streams";

export async function printServed(file: string): Promise<void> {
  const { name, text } = await readText(file);
  try {
    const { sdl } = planImport({ source: text, previous: undefined, importedAt: Time.fromMicros(0) });
    outliveOutputReader();
    process.stdout.write(`${printSchema(buildModel(sdl).served)}\n`);
  } catch (cause) {
    if (!(cause instanceof SdlError)) throw cause;
    throw new Error(`${name} cannot be imported.\n${cause.message}`, { cause });
  }
}
