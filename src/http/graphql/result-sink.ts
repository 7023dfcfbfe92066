import { Writable } from "node:stream";

/** How a transport carries one subscription. All text is JSON on one line. */
export interface Carrier {
  /** @param done to be called once the network has taken them */
  next(results: readonly string[], done: () => void): void;
  /** @param errors an array; undefined if the server is stopping */
  end(errors: string | undefined): void;
  /** The engine has given up on a reader who is too far behind. */
  cut(): void;
}

/** Takes the lines of a GraphQL stream from the engine. */
export class ResultSink extends Writable {
  private errors: string | undefined;
  private isCancelled = false;

  constructor(private readonly carrier: Carrier) {
    super({ decodeStrings: false });
  }

  /** The client no longer listens. */
  cancel(): void {
    this.isCancelled = true;
    this.destroy();
  }

  override _write(lines: string, _encoding: string, done: () => void): void {
    if (lines.startsWith("{")) {
      this.carrier.next(lines.slice(0, -1).split("\n"), done);
    } else {
      this.errors = lines.trimEnd() || undefined;
      done();
    }
  }

  override _final(done: () => void): void {
    this.carrier.end(this.errors);
    done();
  }

  override _destroy(_error: Error | null, done: () => void): void {
    if (!this.isCancelled && !this.writableFinished) this.carrier.cut();
    done();
  }
}
