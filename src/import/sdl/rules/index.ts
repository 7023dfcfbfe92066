import type { Rule } from "./context";
import { validDefaultsRule } from "./default-values";
import {
  consistentRepeatsRule,
  deprecatedInputsAreOptionalRule,
  directiveArgumentsRule,
  knownDirectivesRule,
  udfResolversOnEntitiesRule,
} from "./directives";
import { finiteInputsRule } from "./input-cycles";
import {
  generatedFieldNamesRule,
  generatedTypeNamesRule,
  noLeadingUnderscoreRule,
  storageNamesRule,
} from "./names";
import {
  computedFieldsRule,
  filterKeywordsRule,
  indexedFieldsRule,
  listOperationRule,
  optInPlacesRule,
  unsettableRefsRule,
  watchNamesRule,
  writableTypesRule,
} from "./opt-in";
import { unambiguousRelationsRule } from "./relations";
import { noEmptyTypesRule, noInterfacesRule, noSubscriptionsRule, uniqueArgumentsRule } from "./structure";
import { flatPagesRule, inputAndOutputTypesRule, knownTypesRule } from "./types";

export const RULES: readonly Rule[] = [
  noEmptyTypesRule,
  uniqueArgumentsRule,
  noInterfacesRule,
  noSubscriptionsRule,
  noLeadingUnderscoreRule,
  generatedTypeNamesRule,
  generatedFieldNamesRule,
  storageNamesRule,
  knownTypesRule,
  inputAndOutputTypesRule,
  flatPagesRule,
  finiteInputsRule,
  validDefaultsRule,
  knownDirectivesRule,
  directiveArgumentsRule,
  consistentRepeatsRule,
  udfResolversOnEntitiesRule,
  deprecatedInputsAreOptionalRule,
  unambiguousRelationsRule,
  optInPlacesRule,
  filterKeywordsRule,
  indexedFieldsRule,
  computedFieldsRule,
  writableTypesRule,
  unsettableRefsRule,
  listOperationRule,
  watchNamesRule,
];
