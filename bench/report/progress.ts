/** Says what is being measured, on standard error, clear of the report. */
export function progress(message: string): void {
  console.error(`… ${message}`);
}
