/**
 * Counts the frame records from `start` to `end`, up to BATCH_RECORDS of them, into one table. It must not allocate.
 * It lives in an aggregator from its control row's activation until its end.
 */
export type Collector = (start: number, end: number) => void;
