// What bundle.js puts into the page's script.
declare module "riovm:bundled" {
  /** engine.wasm, in gzip and then in Base64. */
  export const engine: string;
  /** The script of a worker. */
  export const worker: string;
  /** The files of each example, with its program first. */
  export const examples: { name: string; text: string }[][];
}
