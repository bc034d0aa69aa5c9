/*! The context of Schema.org 30.0, derived from its vocabulary: https://schema.org, CC BY-SA 3.0. */
import { schema } from '../../../../vocab/schema.ts';
import { DATE_PROPERTIES, URL_PROPERTIES } from './schema-org-ranges.ts';

/** The context keeps the terms that the vocabulary has retired. */
// biome-ignore format: several to a line.
const RETIRED = [
  'DeliveryTimeSettings', 'ProductReturnEnumeration', 'ProductReturnFiniteReturnWindow',
  'ProductReturnNotPermitted', 'ProductReturnPolicy', 'ProductReturnUnlimitedWindow',
  'ProductReturnUnspecified', 'StupidType', 'hasProductReturnPolicy', 'productReturnDays', 'shippingLabel',
  'stupidProperty', 'transitTimeLabel', 'variablesMeasured',
];
const RETIRED_URL_PROPERTIES = ['productReturnLink', 'shippingSettingsLink'];

/** Those that came after release 29.4, which `vocab/schema.ts` has. */
// biome-ignore format: several to a line.
const NEWER = [
  'Credential', 'DECooperativeCharity', 'DEFoundationCharity', 'DEJointStockCompanyCharity',
  'DELimitedLiabilityCharity', 'DENonprofitType', 'DENotRegisteredAssociationCharity', 'DEPublicCharity',
  'DERegisteredAssociationCharity', 'ITCooperativeCharity', 'ITMutualAidCharity', 'ITNonprofitType',
  'ITSocialCompanyCharity', 'ITSocialPromotionCharity', 'ITSportCompanyCharity',
  'ITVolunteerAssociationCharity', 'jobDuration',
];

const PREFIXES = {
  bibo: 'http://purl.org/ontology/bibo/',
  brick: 'https://brickschema.org/schema/Brick#',
  'cmns-cls': 'https://www.omg.org/spec/Commons/Classifiers/',
  'cmns-col': 'https://www.omg.org/spec/Commons/Collections/',
  'cmns-dt': 'https://www.omg.org/spec/Commons/DatesAndTimes/',
  'cmns-ge': 'https://www.omg.org/spec/Commons/GeopoliticalEntities/',
  'cmns-id': 'https://www.omg.org/spec/Commons/Identifiers/',
  'cmns-loc': 'https://www.omg.org/spec/Commons/Locations/',
  'cmns-q': 'https://www.omg.org/spec/Commons/Quantities/',
  'cmns-txt': 'https://www.omg.org/spec/Commons/Text/',
  csvw: 'http://www.w3.org/ns/csvw#',
  dc: 'http://purl.org/dc/elements/1.1/',
  dcam: 'http://purl.org/dc/dcam/',
  dcat: 'http://www.w3.org/ns/dcat#',
  dcmitype: 'http://purl.org/dc/dcmitype/',
  dct: 'http://purl.org/dc/terms/',
  dcterms: 'http://purl.org/dc/terms/',
  dctype: 'http://purl.org/dc/dcmitype/',
  doap: 'http://usefulinc.com/ns/doap#',
  eli: 'http://data.europa.eu/eli/ontology#',
  'fibo-be-corp-corp': 'https://spec.edmcouncil.org/fibo/ontology/BE/Corporations/Corporations/',
  'fibo-be-ge-ge': 'https://spec.edmcouncil.org/fibo/ontology/BE/GovernmentEntities/GovernmentEntities/',
  'fibo-be-le-cb': 'https://spec.edmcouncil.org/fibo/ontology/BE/LegalEntities/CorporateBodies/',
  'fibo-be-le-lp': 'https://spec.edmcouncil.org/fibo/ontology/BE/LegalEntities/LegalPersons/',
  'fibo-be-nfp-nfp':
    'https://spec.edmcouncil.org/fibo/ontology/BE/NotForProfitOrganizations/NotForProfitOrganizations/',
  'fibo-be-oac-cctl': 'https://spec.edmcouncil.org/fibo/ontology/BE/OwnershipAndControl/CorporateControl/',
  'fibo-fbc-dae-dbt': 'https://spec.edmcouncil.org/fibo/ontology/FBC/DebtAndEquities/Debt/',
  'fibo-fbc-pas-fpas':
    'https://spec.edmcouncil.org/fibo/ontology/FBC/ProductsAndServices/FinancialProductsAndServices/',
  'fibo-fnd-acc-cur': 'https://spec.edmcouncil.org/fibo/ontology/FND/Accounting/CurrencyAmount/',
  'fibo-fnd-agr-ctr': 'https://spec.edmcouncil.org/fibo/ontology/FND/Agreements/Contracts/',
  'fibo-fnd-arr-doc': 'https://spec.edmcouncil.org/fibo/ontology/FND/Arrangements/Documents/',
  'fibo-fnd-arr-lif': 'https://spec.edmcouncil.org/fibo/ontology/FND/Arrangements/Lifecycles/',
  'fibo-fnd-dt-oc': 'https://spec.edmcouncil.org/fibo/ontology/FND/DatesAndTimes/Occurrences/',
  'fibo-fnd-org-org': 'https://spec.edmcouncil.org/fibo/ontology/FND/Organizations/Organizations/',
  'fibo-fnd-pas-pas':
    'https://spec.edmcouncil.org/fibo/ontology/FND/ProductsAndServices/ProductsAndServices/',
  'fibo-fnd-plc-adr': 'https://spec.edmcouncil.org/fibo/ontology/FND/Places/Addresses/',
  'fibo-fnd-plc-fac': 'https://spec.edmcouncil.org/fibo/ontology/FND/Places/Facilities/',
  'fibo-fnd-plc-loc': 'https://spec.edmcouncil.org/fibo/ontology/FND/Places/Locations/',
  'fibo-fnd-pty-pty': 'https://spec.edmcouncil.org/fibo/ontology/FND/Parties/Parties/',
  'fibo-fnd-rel-rel': 'https://spec.edmcouncil.org/fibo/ontology/FND/Relations/Relations/',
  'fibo-pay-ps-ps': 'https://spec.edmcouncil.org/fibo/ontology/PAY/PaymentServices/PaymentServices/',
  foaf: 'http://xmlns.com/foaf/0.1/',
  'gleif-L1': 'https://www.gleif.org/ontology/L1/',
  gs1: 'https://ref.gs1.org/voc/',
  hydra: 'http://www.w3.org/ns/hydra/core#',
  'lcc-3166-1': 'https://www.omg.org/spec/LCC/Countries/ISO3166-1-CountryCodes/',
  'lcc-4217': 'https://www.omg.org/spec/LCC/Countries/ISO4217-CurrencyCodes/',
  'lcc-cr': 'https://www.omg.org/spec/LCC/Countries/CountryRepresentation/',
  'lcc-lr': 'https://www.omg.org/spec/LCC/Languages/LanguageRepresentation/',
  lrmoo: 'http://iflastandards.info/ns/lrm/lrmoo/',
  mo: 'http://purl.org/ontology/mo/',
  odrl: 'http://www.w3.org/ns/odrl/2/',
  og: 'http://ogp.me/ns#',
  org: 'http://www.w3.org/ns/org#',
  owl: 'http://www.w3.org/2002/07/owl#',
  prof: 'http://www.w3.org/ns/dx/prof/',
  prov: 'http://www.w3.org/ns/prov#',
  qb: 'http://purl.org/linked-data/cube#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  sarif: 'http://sarif.info/',
  schema: 'http://schema.org/',
  sh: 'http://www.w3.org/ns/shacl#',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  snomed: 'http://purl.bioontology.org/ontology/SNOMEDCT/',
  sosa: 'http://www.w3.org/ns/sosa/',
  ssn: 'http://www.w3.org/ns/ssn/',
  time: 'http://www.w3.org/2006/time#',
  unece: 'http://unece.org/vocab#',
  vann: 'http://purl.org/vocab/vann/',
  vcard: 'http://www.w3.org/2006/vcard/ns#',
  void: 'http://rdfs.org/ns/void#',
  xml: 'http://www.w3.org/XML/1998/namespace',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
};

export function schemaOrgContext(): object {
  const context: Record<string, unknown> = {
    '@vocab': PREFIXES.schema,
    id: '@id',
    type: '@type',
    HTML: { '@id': 'rdf:HTML' },
    ...PREFIXES,
  };
  const define = (names: readonly string[], coercion?: object): void => {
    for (const name of names) context[name] = { '@id': `schema:${name}`, ...coercion };
  };
  define([...Object.keys(schema), ...RETIRED, ...NEWER]);
  define(DATE_PROPERTIES, { '@type': 'Date' });
  define([...URL_PROPERTIES, ...RETIRED_URL_PROPERTIES], { '@type': '@id' });
  return context;
}
