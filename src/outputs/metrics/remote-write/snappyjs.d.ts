// The package has no types.
declare module "snappyjs" {
  const snappy: {
    compress(plain: Uint8Array): Uint8Array;
    uncompress(compressed: Uint8Array): Uint8Array;
  };
  export default snappy;
}
