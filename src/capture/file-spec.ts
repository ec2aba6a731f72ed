export interface StoredFile {
  readonly path: string;
  readonly size: number;
}

/** The capture files of a rotated set, in the order of their first timestamps. */
export interface FileSet {
  readonly files: readonly StoredFile[];
  /** About files that were left out. */
  readonly warning?: string;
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
  /** Whether to stop at a medium that was not seen at the start, and say so in Progress, to be read again as two. */
  readonly stopsAtSecondMedium?: boolean;
}
