/** GraphQL subscriptions across nodes. */
const { TRANSPORTS, v10 } = require("../support/subscriptions");
const { useNodes } = require("./support");

const { newStore, startNode } = useNodes();

test("subscribers on two nodes hear both nodes' writes in one order, until either revokes their key", async () => {
  const { url } = newStore();
  const nodes = [await startNode(url), await startNode(url)];
  await nodes[0].import("type Count @live { n: Int }");
  await v10(nodes[0], 'Count.create({ id: "1", n: 0 })');
  const { id, secret } = (await v10(nodes[0], 'Key.create({ role: "server" })')).data;
  const query = "subscription { watchCount { document { n } } }";
  const subscribers = await Promise.all(
    Object.values(TRANSPORTS).map((subscribe, at) => subscribe(nodes[at].as(secret), query)),
  );

  const numbers = Array.from({ length: 30 }, (_, n) => n + 1);
  const add = 'let count = Count.byId("1")!; count.update({ n: count.n + 1 })';
  await Promise.all(numbers.map((n) => v10(nodes[n % 2], add)));
  for (const { take } of subscribers)
    expect(await take(30)).toEqual(numbers.map((n) => ({ data: { watchCount: { document: { n } } } })));

  await v10(nodes[1], `Key.byId("${id}")!.delete()`);
  const message = "The subscription has ended: its secret is no longer valid, or its roles have changed.";
  for (const { take } of subscribers)
    expect(await take(2)).toEqual([{ errors: [{ message, extensions: { code: "unauthorized" } }] }, "end"]);
});
