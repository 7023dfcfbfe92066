import type { Logger } from "pino";
import type { Errand, FinishedErrand } from "../../auth/errands";
import { PasswordQueue } from "./passwords";
import { SigningKeys } from "./signing-keys";

/** Does, outside any transaction, the slow work that requests turned out to need. */
export class ErrandRunner {
  private readonly passwords = new PasswordQueue();
  private readonly signingKeys: SigningKeys;

  constructor(allowPrivateJwks: boolean, log: Logger) {
    this.signingKeys = new SigningKeys(allowPrivateJwks, log);
  }

  /** One after another, so that a request with many passwords takes turns with the others. */
  async runAll(errands: readonly Errand[]): Promise<FinishedErrand[]> {
    const finished: FinishedErrand[] = [];
    for (const errand of errands) finished.push(await this.run(errand));
    return finished;
  }

  private async run(errand: Errand): Promise<FinishedErrand> {
    switch (errand.kind) {
      case "hash":
        return { ...errand, result: await this.passwords.hash(errand.password) };
      case "check":
        return { ...errand, result: await this.passwords.check(errand.password, errand.hash) };
      case "signingKey":
        return { ...errand, result: await this.signingKeys.get(errand.uri, errand.kid) };
    }
  }
}
