/** Lowers ASCII letters only: `toLowerCase` alone would turn the Kelvin sign into `k`. */
export function fold(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

/** A sign that merely lowers to a letter, as the Kelvin sign does, stays itself. */
export function lowerBeyondAscii(text: string): string {
  return text.replace(/[^ -~]/gu, (sign) => (sign.toLowerCase().toUpperCase() === sign ? sign.toLowerCase() : sign));
}

/** The same for texts that differ only in case, in any script. */
export function caseless(text: string): string {
  return fold(lowerBeyondAscii(text));
}
