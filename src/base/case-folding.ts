/** Lowers ASCII letters only: `toLowerCase` alone would turn the Kelvin sign into `k`. */
export function fold(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}
