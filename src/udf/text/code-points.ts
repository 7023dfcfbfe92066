/** FQL counts a string in code points. An offset, here, is a place in it counted in UTF-16 units. */

export function unitsOf(code: number): 1 | 2 {
  return code > 0xffff ? 2 : 1;
}

export function nextOffset(text: string, offset: number): number {
  return offset + unitsOf(text.codePointAt(offset) ?? 0);
}

export function previousOffset(text: string, offset: number): number {
  return offset - unitsOf(text.codePointAt(offset - 2) ?? 0);
}

/** A surrogate pair that `end` cuts in two counts as one, as in Java. */
export function countCodePoints(text: string, start = 0, end = text.length): number {
  let count = 0;
  for (let offset = start; offset < end; offset = nextOffset(text, offset)) count++;
  return count;
}

/** The offset `count` code points after `start`, or the end of the text if that comes first. */
export function offsetAfter(text: string, count: number, start = 0): number {
  let offset = start;
  for (; count > 0 && offset < text.length; count--) offset = nextOffset(text, offset);
  return offset;
}
