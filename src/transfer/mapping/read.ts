import { cannot } from '../../format/formats.ts';
import type { Reader } from '../../format/reader.ts';

export const readMappedTable: Reader = (_pieces, { format }) => {
  throw cannot('read', format);
};
