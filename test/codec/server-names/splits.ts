import fc from "fast-check";
import { pieces } from "../../support/hellos.ts";

/** Half of the cuts fall among the headers at the start. */
export const cuts = fc.array(fc.oneof(fc.nat(60), fc.nat(20_000)), { maxLength: 20 });

export const sizes = fc.record({ before: fc.nat(6000), after: fc.nat(2000) });

export const hostName = fc.stringMatching(/^[a-zA-Z0-9][\w-]{0,20}(\.[a-zA-Z0-9][\w-]{0,20}){0,5}$/);

/** A function that cuts bytes into pieces, repeats some of them with other bounds, and shuffles all. */
export const scattering = fc.tuple(cuts, cuts, fc.nat(5), fc.array(fc.nat(), { minLength: 30, maxLength: 30 })).map(
  ([first, second, repeats, ranks]) =>
    (bytes) =>
      [...pieces(bytes, first), ...pieces(bytes, second).slice(1, 1 + repeats)]
        .map((piece, i) => ({ ...piece, rank: ranks[i] }))
        .sort((a, b) => a.rank - b.rank),
);
