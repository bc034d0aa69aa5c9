// Written by scripts/derive-schema-context.ts from the vocabulary of Schema.org, which is under CC BY-SA 3.0.

/** Those whose range includes `URL`, and not `Text`. */
// biome-ignore format: several to a line.
export const URL_PROPERTIES: readonly string[] = [
  'acquireLicensePage', 'actionableFeedbackPolicy', 'afterMedia', 'archivedAt', 'associatedDisease',
  'beforeMedia', 'benefitsSummaryUrl', 'codeRepository', 'colleague', 'colorSwatch', 'constraintProperty',
  'contentUrl', 'correctionsPolicy', 'discussionUrl', 'diseasePreventionInfo', 'diseaseSpreadStatistics',
  'diversityPolicy', 'diversityStaffingReport', 'documentation', 'downloadUrl', 'duringMedia', 'embedUrl',
  'ethicsPolicy', 'gameLocation', 'gettingTestedInfo', 'hasGS1DigitalLink', 'hasMap', 'hasMolecularFunction',
  'healthPlanMarketingUrl', 'image', 'inCodeSet', 'inDefinedTermSet', 'installUrl', 'isBasedOn',
  'isBasedOnUrl', 'isInvolvedInBiologicalProcess', 'isLocatedInSubcellularLocation', 'isPartOf',
  'labelDetails', 'layoutImage', 'license', 'logo', 'mainEntityOfPage', 'map', 'maps', 'masthead',
  'merchantReturnLink', 'missionCoveragePrioritiesPolicy', 'newsUpdatesAndGuidelines', 'noBylinesPolicy',
  'originalMediaLink', 'paymentUrl', 'prescribingInfo', 'publicTransportClosuresInfo', 'publishingPrinciples',
  'quarantineGuidelines', 'relatedLink', 'replyToUrl', 'sameAs', 'schoolClosuresInfo', 'screenshot',
  'sdLicense', 'season', 'serviceUrl', 'significantLink', 'significantLinks', 'speakable', 'target',
  'targetUrl', 'thumbnailUrl', 'tourBookingPage', 'trackingUrl', 'travelBans', 'unnamedSourcesPolicy', 'url',
  'usageInfo', 'verificationFactCheckingPolicy', 'webFeed',
];

/** Those whose range includes `Date`, and not `Text`. */
// biome-ignore format: several to a line.
export const DATE_PROPERTIES: readonly string[] = [
  'applicationStartDate', 'auditDate', 'availabilityEnds', 'availabilityStarts', 'birthDate', 'commentTime',
  'dateCreated', 'dateDeleted', 'dateIssued', 'dateModified', 'datePosted', 'datePublished', 'dateRead',
  'dateVehicleFirstRegistered', 'deathDate', 'dissolutionDate', 'endDate', 'exceptDate',
  'expectedArrivalFrom', 'expectedArrivalUntil', 'expires', 'foundingDate', 'guidelineDate', 'lastReviewed',
  'legislationDate', 'legislationDateOfApplicability', 'legislationDateVersion', 'merchantReturnDays',
  'modelDate', 'observationDate', 'orderDate', 'paymentDueDate', 'previousStartDate', 'priceValidUntil',
  'productionDate', 'purchaseDate', 'releaseDate', 'scheduledPaymentDate', 'scheduledTime', 'sdDatePublished',
  'startDate', 'uploadDate', 'validFrom', 'validThrough', 'validUntil', 'vehicleModelDate',
];
