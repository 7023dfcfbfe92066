import { type Fields, fields, Transient, type Value } from "../../../values/value";

/** Where an element of a page came from. */
export interface Mark {
  cursor(): Value;
}

/** What `Paginate` gives. Functions over arrays take it too, and keep its cursors. */
export class Page extends Transient {
  constructor(
    readonly data: readonly Value[],
    /** One for each element, from which `Take` and `Drop` make new cursors. */
    readonly marks: readonly Mark[],
    readonly before: Value | undefined,
    readonly after: Value | undefined,
  ) {
    super();
  }

  withData(data: readonly Value[], marks = this.marks): Page {
    return new Page(data, marks, this.before, this.after);
  }

  override toPlain(): Fields {
    return fields({ before: this.before, after: this.after, data: this.data });
  }
}
