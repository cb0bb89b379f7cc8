// The designer's model, which is TypeScript, as one module for Node.
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';

const files = ['yaml', 'designer/model'].flatMap((folder) =>
  readdirSync(`src/admin/${folder}`).map((file) => `./src/admin/${folder}/${file}`),
);
const contents = [...files, './src/admin/forms/starters.ts', './src/admin/ui/decimals.ts']
  .map((file) => `export * from '${file}';`)
  .join('\n');
const { outputFiles } = await build({
  stdin: { contents, resolveDir: '.' },
  bundle: true,
  format: 'esm',
  write: false,
});

export const model = await import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`);

/** A seeded source of choices. */
export function chooser(seed) {
  let state = seed;
  const below = (count) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
  return { below, oneOf: (all) => all[below(all.length)] };
}
