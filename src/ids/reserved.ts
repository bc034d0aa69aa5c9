/** Stands for no value: an unbound variable, or one that the store does not have. */
export const NO_ID = 0;
export const DEFAULT_GRAPH_ID = 1;
export const FIRST_VALUE_ID = 2;
