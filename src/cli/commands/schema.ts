import { Command } from "commander";

export function schemaCommand(): Command {
  return new Command("schema")
    .description("print the GraphQL schema that an import of an SDL would serve; it needs no server")
    .argument("<file>", "the SDL, or - for standard input")
    .action(async (file: string) => {
      // Loaded only now, since the help has no use for GraphQL.
      const { printServed } = await import("../print-served.js");
      await printServed(file);
    });
}
