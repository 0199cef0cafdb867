import { alertCannotRead, alertUnheard, audienceCannotRead, filterLeavesNoRows } from './audiences';
import { naming, noOwner, ownedByPerson, requiredDescription, requiredTags } from './conventions';
import { allPrivileges, grantToPerson, openToEveryone, redundantGrant, unusableGrant } from './grants';
import {
  ownerCannotRead,
  ownerNeedsAdmin,
  pipelineCannotRead,
  pipelineStoresHidden,
  pipelineTableExposed,
} from './identities';
import type { Rule } from './rule';
import { sensitiveExposed, sensitiveUnmasked, viewBypassed } from './sensitive';
import { shareNeedsHistory } from './sharing';
import { sourceInSharedFolder } from './sources';

export const RULES: readonly Rule[] = [
  grantToPerson,
  allPrivileges,
  openToEveryone,
  unusableGrant,
  redundantGrant,
  noOwner,
  ownedByPerson,
  sensitiveUnmasked,
  sensitiveExposed,
  viewBypassed,
  filterLeavesNoRows,
  audienceCannotRead,
  alertUnheard,
  alertCannotRead,
  pipelineCannotRead,
  pipelineStoresHidden,
  pipelineTableExposed,
  ownerCannotRead,
  ownerNeedsAdmin,
  shareNeedsHistory,
  sourceInSharedFolder,
  requiredTags,
  requiredDescription,
  naming,
];
