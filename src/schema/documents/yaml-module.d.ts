/** The build writes this module. In Node it loads the package at the first call, and a bundler gets a plain import. */
declare module '#yaml' {
  export default function yaml(): typeof import('yaml');
}
