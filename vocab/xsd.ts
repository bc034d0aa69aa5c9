import { type Vocabulary, vocabulary } from './namespace.ts';

// biome-ignore format: the terms of @vocabulary/xsd, several to a line.
const NAMES = [
  'ENTITIES', 'ENTITY', 'ID', 'IDREF', 'IDREFS', 'NCName', 'NMTOKEN', 'NMTOKENS', 'NOTATION', 'Name', 'QName',
  'anyAtomicType', 'anySimpleType', 'anyType', 'anyURI', 'base64Binary', 'boolean', 'byte', 'date',
  'dateTime', 'dateTimeStamp', 'dayTimeDuration', 'decimal', 'double', 'duration', 'float', 'gDay', 'gMonth',
  'gMonthDay', 'gYear', 'gYearMonth', 'hexBinary', 'int', 'integer', 'language', 'long', 'negativeInteger',
  'nonNegativeInteger', 'nonPositiveInteger', 'normalizedString', 'positiveInteger', 'short', 'string',
  'time', 'token', 'unsignedByte', 'unsignedInt', 'unsignedLong', 'unsignedShort', 'yearMonthDuration',
] as const;

/** The XML Schema datatypes, such as `xsd.base64Binary`. */
export const xsd: Vocabulary<(typeof NAMES)[number]> = vocabulary('http://www.w3.org/2001/XMLSchema#', NAMES);
