import type { DataSource } from "../data-source.ts";

export type Labels = Readonly<Record<string, string | number>>;
export type Amount = number | bigint;

interface Sample {
  /** What follows the family's name in the name of a histogram's series. */
  readonly suffix?: "_bucket" | "_sum" | "_count";
  /** Any text. An empty value is the same as none. */
  readonly labels: Labels;
  readonly value: number;
}

export interface Histogram {
  /** The inclusive upper bound of each bucket, ascending. */
  readonly bounds: readonly number[];
  /** The values in each bucket alone, and then those above the last bound. */
  readonly counts: readonly number[];
  readonly sum: number;
}

/** All series of one name. */
export interface Family {
  readonly name: string;
  readonly type: "counter" | "gauge" | "histogram";
  readonly help: string;
  readonly samples: Sample[];
}

/** Our identifiers as label values: noFrames is no_frames. */
export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Gathers the samples of one snapshot. `add` makes a counter of a name that ends in `_total`, and else a gauge. */
export class Samples {
  constructor(
    readonly families = new Map<string, Family>(),
    private readonly labels: Labels = {},
  ) {}

  /** Adds to the same snapshot, with more labels. */
  about(labels: Labels): Samples {
    return new Samples(this.families, { ...this.labels, ...labels });
  }

  /** A name alone may stand for several sources: a file with frames and cells, or two files in different folders. */
  aboutSource({ name, ifIndex }: Pick<DataSource, "name" | "ifIndex">): Samples {
    return this.about({ source: name, if_index: ifIndex });
  }

  addOmittedRows(table: string, rows: number): void {
    this.about({ table }).add("rmon_omitted_rows", "Rows that have no series of their own, because of a cap.", rows);
  }

  add(name: string, help: string, value: Amount): void {
    const { samples } = this.family(name, name.endsWith("_total") ? "counter" : "gauge", help);
    samples.push({ labels: this.labels, value: Number(value) });
  }

  addHistogram(name: string, help: string, { bounds, counts, sum }: Histogram): void {
    const { labels } = this;
    const { samples } = this.family(name, "histogram", help);
    let seen = 0;
    for (const [bucket, count] of counts.entries()) {
      seen += count;
      samples.push({ suffix: "_bucket", labels: { ...labels, le: bounds.at(bucket) ?? "+Inf" }, value: seen });
    }
    samples.push({ suffix: "_sum", labels, value: sum }, { suffix: "_count", labels, value: seen });
  }

  /** A series for each key of `values`, which becomes the value of `label`. */
  addBy(name: string, help: string, label: string, values: Readonly<Record<string, Amount>>): void {
    for (const [key, value] of Object.entries(values)) this.about({ [label]: snakeCase(key) }).add(name, help, value);
  }

  private family(name: string, type: Family["type"], help: string): Family {
    const family = this.families.get(name) ?? { name, type, help, samples: [] };
    this.families.set(name, family);
    return family;
  }
}
