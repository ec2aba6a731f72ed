export interface StoredFile {
  readonly path: string;
  readonly size: number;
  /** Given for one part of a joined file. `size` is then that of the part. */
  readonly range?: { readonly start: number; readonly end: number };
}

/** The capture files of a rotated set, in the order of their first timestamps. */
export interface FileSet {
  readonly files: readonly StoredFile[];
  /** About files that were left out. */
  readonly warning?: string;
}

/** Why a file has to be read again. Searching every file for these beforehand would cost a whole reading. */
export enum Reread {
  /** It has a medium that was not seen at its start, and so is two sources. */
  SecondMedium = 1,
  /** It was joined from files that are not in time order. */
  UnorderedParts = 2,
}

export interface FileSpec {
  readonly kind: "file";
  /** "-" is standard input. A folder stands for the files in it. */
  readonly path: string;
  /** Further files of a rotated set, which is one source. */
  readonly morePaths?: readonly string[];
  /** Of a folder or several paths, once they have been looked at. */
  readonly set?: FileSet;
  /** Paces the replay: 1 is the speed at which it was captured. */
  readonly speed?: number;
  readonly loop?: boolean;
  /** Whether it has both media, and so is two sources. */
  readonly isShared?: boolean;
  /** Whether it has joined parts that are not in time order, and so is searched for them before it is read. */
  readonly isUnordered?: boolean;
  /** What that search found, in time order. These are read instead of `path` or `set`. */
  readonly parts?: readonly StoredFile[];
  /** The causes for which the reading stops, and says so in Progress, so that it can start again with a new plan. */
  readonly stopsFor?: readonly Reread[];
}
