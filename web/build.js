// Bundles src/ into dist/, which is committed so that building the gateway needs no Node.
// With --check it writes nothing, and fails if dist/ does not match the source.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'esbuild';

const NOTICE = '/* Generated from web/src by `npm run build`. Do not edit. Licences: licences.txt */';

const { outputFiles, metafile } = await build({
  entryPoints: [
    { in: 'src/admin/main.tsx', out: 'admin' },
    { in: 'src/admin/styles/index.css', out: 'admin' },
    { in: 'src/frame/main.ts', out: 'frame' },
    { in: 'src/form/main.ts', out: 'form' },
    { in: 'src/form/styles.css', out: 'form' },
  ],
  outdir: 'dist',
  bundle: true,
  minify: true,
  target: ['chrome123', 'firefox120', 'safari17.5'],
  legalComments: 'none',
  banner: { js: NOTICE, css: NOTICE },
  metafile: true,
  write: false,
});

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const licences = [...new Set(packages)].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
});
const files = [
  ...outputFiles.map(({ path, text }) => [relative('.', path), text]),
  [
    'dist/licences.txt',
    ['Generated. The libraries in admin.js and form.js, with their licences.\n', ...licences].join('\n-----\n\n'),
  ],
];

mkdirSync('dist', { recursive: true });
for (const [path, text] of files) {
  if (!process.argv.includes('--check')) {
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(`web/${path} does not match its source: run \`npm run build\` in web/`);
    process.exitCode = 1;
  }
}
