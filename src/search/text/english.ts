/** Snowball's English, where the other library has Porter's first algorithm. Bundlers differ on `import()` of CommonJS, so it is imported here. */
export { stem as stemmer } from 'porter2';
