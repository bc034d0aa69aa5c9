/** Loads `level`, whose native part only a folder needs. */
export function loadLevel(): Promise<typeof import('level')> {
  return import('level');
}
