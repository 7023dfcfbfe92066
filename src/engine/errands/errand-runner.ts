import type { Logger } from "pino";
import type { Errand, FinishedErrand } from "../../auth/errands";
import type { Sender } from "../sharing/senders";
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
  async runAll(errands: readonly Errand[], sender: Sender): Promise<FinishedErrand[]> {
    const finished: FinishedErrand[] = [];
    for (const errand of errands) finished.push(await this.run(errand, sender));
    return finished;
  }

  private async run(errand: Errand, sender: Sender): Promise<FinishedErrand> {
    switch (errand.kind) {
      case "hash":
        return { ...errand, result: await this.passwords.hash(errand.password, sender) };
      case "check":
        return { ...errand, result: await this.passwords.check(errand.password, errand.hash, sender) };
      case "signingKey":
        return { ...errand, result: await this.signingKeys.get(errand.uri, errand.kid) };
    }
  }
}
