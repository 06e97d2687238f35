// What scripts/site.mjs puts into the bundle.

declare module "inline:*" {
  const text: string;
  export default text;
}

declare module "*.css?inline" {
  const text: string;
  export default text;
}

/** The function that holds the whole bundle. */
declare function wholeScript(): void;

/** Makes the module "#wasm", which the bundles know as `glue`. */
declare function wasmGlue(): unknown;
