import { cannot } from '../formats.ts';
import type { Reader } from '../reader.ts';

export const readTable: Reader = (_pieces, { format }) => {
  throw cannot('read', format);
};
