export const XSD = 'http://www.w3.org/2001/XMLSchema#';
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';

/** The IRIs of the datatypes that the code refers to by name. */
export const DATATYPE = {
  base64Binary: `${XSD}base64Binary`,
  boolean: `${XSD}boolean`,
  date: `${XSD}date`,
  dateTime: `${XSD}dateTime`,
  dateTimeStamp: `${XSD}dateTimeStamp`,
  decimal: `${XSD}decimal`,
  dirLangString: `${RDF}dirLangString`,
  double: `${XSD}double`,
  float: `${XSD}float`,
  hexBinary: `${XSD}hexBinary`,
  integer: `${XSD}integer`,
  langString: `${RDF}langString`,
  string: `${XSD}string`,
} as const;
