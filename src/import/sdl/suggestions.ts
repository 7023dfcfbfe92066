import { suggestionList } from "graphql/jsutils/suggestionList";

/** Each search reads every candidate, so an SDL full of mistakes gets help with only the first few. */
const MAX_SEARCHES = 25;

/** Gives a function from a misspelt name to ` Did you mean 'x'?`, or to nothing. */
export function suggester(candidates: readonly string[]): (name: string) => string {
  const answers = new Map<string, string>();
  return (name) => {
    if (!answers.has(name) && answers.size < MAX_SEARCHES) {
      const [closest] = suggestionList(name, candidates);
      answers.set(name, closest === undefined ? "" : ` Did you mean '${closest}'?`);
    }
    return answers.get(name) ?? "";
  };
}
