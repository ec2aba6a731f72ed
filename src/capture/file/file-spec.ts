export interface FileSpec {
  readonly kind: "file";
  /** "-" is standard input. */
  readonly path: string;
  /** Further files of a rotated set, which is one source. */
  readonly morePaths?: readonly string[];
  /** Paces the replay: 1 is the speed at which it was captured. */
  readonly speed?: number;
  readonly loop?: boolean;
  /** Whether it has both media, and so is two sources. */
  readonly isShared?: boolean;
}
