/** The build writes this module. As code, the files go wherever a user's bundler takes the server. */
declare module '#workbench' {
  /** The text of each file, by its path below the page. */
  export const FILES: ReadonlyMap<string, string>;
}
