import type { EventSource } from "../events/event-source";
import { Members } from "../members";
import { func } from "../parameters";
import { VALUE_MEMBERS } from "./scalars";

export const EVENT_SOURCE_MEMBERS = new Members<EventSource>(VALUE_MEMBERS)
  .method("where", [func("predicate")], (context, self, test) =>
    self.followedBy(context, ["where", test.taking(context, "pred", 1)]),
  )
  .method("map", [func("mapper")], (context, self, mapper) =>
    self.followedBy(context, ["map", mapper.taking(context, "mapper", 1)]),
  );
