// node bundle.js ROOT WORK SITE writes the site. The module, the worker and the examples all go
// inside one classic script, since a page that is opened from disk may fetch nothing.

import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

/** @import { BuildOptions, Metafile, Plugin } from "esbuild" */

const [root, work, site] = process.argv.slice(2);
if (!root || !work || !site) throw new Error("usage: node bundle.js ROOT WORK SITE");

/** @satisfies {BuildOptions} */
const COMMON = { bundle: true, minify: true, format: "iife", target: "es2022", metafile: true };

/** @param {...string} path @returns {string} */
const read = (...path) => readFileSync(join(...path), "utf8");

/**
 * Each program with its scenario, and the logs that the scenario names.
 * @param {string} folder @returns {{name: string, text: string}[][]}
 */
function readExamples(folder) {
  const names = readdirSync(folder).sort();
  return names
    .filter((name) => name.endsWith(".dmc"))
    .map((program) => {
      const scenario = program.replace(/dmc$/, "scenario");
      const logs = names.filter(
        (name) => name.endsWith(".csv") && read(folder, scenario).includes(name),
      );
      return [program, scenario, ...logs].map((name) => ({ name, text: read(folder, name) }));
    });
}

/** Supplies the module that page/bundled.d.ts describes. @param {object} values @returns {Plugin} */
function supplying(values) {
  return {
    name: "bundled",
    setup(bundler) {
      bundler.onResolve({ filter: /^riovm:bundled$/ }, ({ path }) => ({
        path,
        namespace: "riovm",
      }));
      bundler.onLoad({ filter: /./, namespace: "riovm" }, () => ({
        contents: JSON.stringify(values),
        loader: "json",
      }));
    },
  };
}

/** The name and the licence of each npm package that went in. @param {Metafile[]} metafiles
 * @returns {[string, string][]} */
function packageLicences(metafiles) {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = inputs.flatMap(
    (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)].sort().map((folder) => {
    const files = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
    if (files.length === 0) throw new Error(`${folder} has no licence file`);
    return [
      folder.replace(/.*node_modules\//, ""),
      files.map((name) => read(folder, name)).join("\n"),
    ];
  });
}

const worker = await build({ ...COMMON, entryPoints: ["playground/page/worker.ts"], write: false });
const bundled = {
  engine: gzipSync(readFileSync(join(work, "engine/engine.wasm")), { level: 9 }).toString("base64"),
  worker: worker.outputFiles.map(({ text }) => text).join(""),
  examples: readExamples(join(root, "examples")),
};
mkdirSync(site, { recursive: true });
const page = await build({
  ...COMMON,
  entryPoints: [
    { in: "playground/page/main.ts", out: "playground" },
    { in: "playground/playground.css", out: "playground" },
  ],
  outdir: site,
  plugins: [supplying(bundled)],
});
copyFileSync("playground/index.html", join(site, "index.html"));

/** @type {[string, string][]} */
const licences = [
  ["riovm", read(root, "LICENSE")],
  ["utf8proc", read(work, "debian/utf8proc/LICENSE.md")],
  ["Jansson", read(work, "debian/jansson/LICENSE")],
  ["wasi-libc", read("/usr/share/doc/wasi-libc/copyright")],
  ...packageLicences([worker.metafile, page.metafile]),
];
writeFileSync(
  join(site, "licences.txt"),
  licences.map(([name, text]) => `==== ${name} ====\n\n${text}\n`).join("\n"),
);
