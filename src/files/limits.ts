const MB = 1024 * 1024;

/** Limits on policy files and tables. */
export const FILE_LIMITS = {
  bytes: 256 * MB,
  /** Parsing YAML takes some fifty times the memory of its text. */
  yamlBytes: 32 * MB,
  requestBytes: 32 * MB,
  depth: 20,
  /** How many values all the aliases of a YAML file may stand for together. */
  aliasedValues: 200_000,
  /** How many grants the entries with a list at both ends may stand for together. */
  crossedGrants: 200_000,
  /** In one list or map of a catalog, of attributes, or of a test's resource. */
  freeItems: 10_000,
  rows: 1_000_000,
  /** How many filled rows may stand above a table's header. */
  titleRows: 50,
} as const;

/** How much a policy file may hold. */
export interface Bounds {
  values: number;
  /** Names, signs, indents and line ends. The YAML parser keeps an object for each. */
  lexemes: number;
}

export const OPERATOR_BOUNDS: Bounds = { values: 10_000_000, lexemes: 10_000_000 };
export const REQUEST_BOUNDS: Bounds = { values: 2_000_000, lexemes: 3_000_000 };

export const inMegabytes = (bytes: number): string => `${bytes / MB} MB`;

/** How much a table may hold. */
export interface TableBounds {
  bytes: number;
  /** Of a workbook's XML. */
  unpackedBytes: number;
  grants: number;
  /** For the process that reads it. */
  heapMb: number;
  ms: number;
}

export const OPERATOR_TABLES: TableBounds = {
  bytes: FILE_LIMITS.bytes,
  unpackedBytes: 256 * MB,
  grants: FILE_LIMITS.rows,
  heapMb: 2_048,
  ms: 600_000,
};
export const REQUEST_TABLES: TableBounds = {
  bytes: 5 * MB,
  unpackedBytes: 48 * MB,
  grants: 100_000,
  heapMb: 256,
  ms: 20_000,
};
