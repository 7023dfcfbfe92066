/** Functions of doubles that JavaScript lacks, or computes less exactly than Java. */

export function toDegrees(radians: number): number {
  return radians * (180 / Math.PI);
}

export function toRadians(degrees: number): number {
  return degrees * (Math.PI / 180);
}
