import type { DataSource } from "../data-source.ts";

export type Labels = Readonly<Record<string, string | number>>;
export type Amount = number | bigint;

interface Sample {
  /** Any text. An empty value is the same as none. */
  readonly labels: Labels;
  readonly value: number;
}

/** All series of one name. */
export interface Family {
  readonly name: string;
  readonly type: "counter" | "gauge";
  readonly help: string;
  readonly samples: Sample[];
}

/** Our identifiers as label values: noFrames is no_frames. */
export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Gathers the samples of one snapshot. A name that ends in `_total` is a counter, and any other a gauge. */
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
    let family = this.families.get(name);
    if (!family) {
      family = { name, type: name.endsWith("_total") ? "counter" : "gauge", help, samples: [] };
      this.families.set(name, family);
    }
    family.samples.push({ labels: this.labels, value: Number(value) });
  }

  /** A series for each key of `values`, which becomes the value of `label`. */
  addBy(name: string, help: string, label: string, values: Readonly<Record<string, Amount>>): void {
    for (const [key, value] of Object.entries(values)) this.about({ [label]: snakeCase(key) }).add(name, help, value);
  }
}
