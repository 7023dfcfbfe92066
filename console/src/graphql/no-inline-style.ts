/**
 * Stands in for `react-style-singleton`, with which GraphiQL's dialogs add a `<style>` that stops the body from
 * scrolling. The content security policy refuses that, and our body never scrolls.
 */
export function styleSingleton(): () => null {
  return () => null;
}
