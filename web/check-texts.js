// Checks that every text of the admin page has one German translation, with the same placeholders.
import { readFileSync, readdirSync } from 'node:fs';
import ts from 'typescript';

const [SOURCE, GERMAN] = ['src/admin', 'src/admin/i18n/de'];
const problems = [];

const used = new Map();
for (const file of readdirSync(SOURCE, { recursive: true }).filter((name) => /\.tsx?$/.test(name))) {
  const visit = (node) => {
    if (ts.isCallExpression(node) && node.expression.text === 't') {
      if (ts.isStringLiteralLike(node.arguments[0])) used.set(node.arguments[0].text, file);
      else problems.push(`${file}: t() needs a text that is written out`);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(`${SOURCE}/${file}`, 'utf8'), ts.ScriptTarget.Latest));
}

const placeholders = (text) => `${[...new Set(text.match(/\{\w+\}/g))].sort()}`;
const translated = new Set();
for (const file of readdirSync(GERMAN)) {
  for (const [text, german] of Object.entries(JSON.parse(readFileSync(`${GERMAN}/${file}`, 'utf8')))) {
    if (translated.has(text)) problems.push(`${file}: translated twice: ${text}`);
    if (!used.has(text)) problems.push(`${file}: not used: ${text}`);
    if (placeholders(text) !== placeholders(german)) problems.push(`${file}: other placeholders: ${text}`);
    translated.add(text);
  }
}
for (const [text, file] of used) if (!translated.has(text)) problems.push(`${file}: not translated: ${text}`);

for (const problem of problems) console.error(problem);
process.exitCode = problems.length ? 1 : 0;
