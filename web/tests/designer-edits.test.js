// Seeded, random edits of the designer. The gateway judges each result.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Lexer, parse, stringify } from 'yaml';
import { graphql } from './api.js';
import { chooser, model as m } from './model.js';

const EDITS = 60;
const TEXTS = [
  'Name',
  'Street, number',
  'Größe: 1,5 m²',
  `It's "fine" # really`,
  '- [x] {a}',
  'true',
  '007',
  '1.50',
  'and',
  ' padded ',
  'Two\nlines',
  'Ends with a break\n',
  '* & ! | > % @ `',
  'back\\slash',
  '日本語 🙂',
  'long '.repeat(250).trim(),
];

const items = await graphql('{ repositoryItems { name definition } }');
const repository = new Map(items.map(({ name, definition }) => [name, m.YamlDocument.parse(definition).root]));
const environment = { repository, published: new Map() };

/** A comment above or after most lines, wherever that leaves the values as they are. */
function withComments(text, { below }) {
  const lines = text.split('\n');
  const values = JSON.stringify(parse(text));
  for (const [index, line] of lines.entries()) {
    const above = `${line.match(/^ */)[0]}# above ${index}\n${line}`;
    lines[index] = [line, above, `${line} # after ${index}`][line.trim() ? below(3) : 0];
    const isSame = m.YamlDocument.parse(lines.join('\n')).root && JSON.stringify(parse(lines.join('\n'))) === values;
    if (!isSame) lines[index] = line;
  }
  return lines.join('\n');
}

const commentsOf = (text) =>
  [...new Lexer().lex(text)].filter((token) => /^# (above|after) \d+$/.test(token.trimEnd())).sort();

/** Each picks its target in the form, as the designer's controls would offer it. */
function editsFor(form, { below, oneOf }) {
  const parts = m.allParts(form).filter(({ path }) => path.startsWith('pages'));
  const isAsking = (page) => m.stepsOf(form).includes(m.partAround(form, m.pagePathOf(page.path)).node);
  const places = parts.filter((part) => isAsking(part) && !m.isFiller(part.node));
  const movable = places.filter(({ kind, node }) =>
    kind === 'element' ? !node.has('button') : kind === 'group' && !m.isRow(node),
  );
  const fields = m.fieldsOf(form, environment).filter(({ isOwn }) => isOwn);
  const [part, target, field, page] = [
    oneOf(movable),
    oneOf(places),
    oneOf(fields),
    oneOf(parts.filter(({ kind }) => kind === 'page')),
  ];
  const choice = oneOf(fields.filter(({ node }) => node.has('options')));
  const place = { path: target.path, side: oneOf(['above', 'below', 'left', 'right', 'rowAbove', 'rowBelow']) };
  const [text, nodeIn] = [
    oneOf(TEXTS),
    (draft, { path, type }) => m.at(draft, type === 'rows' ? `${path}.repeat` : path),
  ];
  const isFree = (it) => !m.dependentsOf(form, environment, it).length;
  const item = oneOf(m.insertablesForPage(environment).filter(({ isImage }) => !isImage));
  const rule =
    part &&
    oneOf(m.fieldsInScope(fields, m.listAround(form, part.path)).filter(({ path }) => !m.isWithin(path, part.path)));
  return {
    add: (draft) => m.add(draft, environment, item.create(), !!item.isGroup, place),
    move: part && ((draft) => m.move(draft, environment, part.path, place)),
    step:
      part &&
      ((draft) =>
        m.move(
          draft,
          environment,
          part.path,
          m.placeTowards(draft, part.path, oneOf(['up', 'down', 'left', 'right'])) ?? place,
        )),
    duplicate: part && ((draft) => m.duplicate(draft, environment, part.path)),
    remove: part && isFree(part) && ((draft) => m.removeWithDocuments(draft, environment, part.path)),
    wrap: part?.kind === 'element' && ((draft) => m.wrapInSection(draft, part.path)),
    repeat:
      part?.kind === 'group' && ((draft) => m.setRepeating(draft, environment, part.path, !part.node.has('repeat'))),
    label: field && ((draft) => m.setLabel(draft, environment, nodeIn(draft, field), text)),
    help:
      field?.type !== 'rows' && field && ((draft) => m.set(nodeIn(draft, field), 'help', below(3) ? text : undefined)),
    rename: field && ((draft) => m.renameField(draft, environment, nodeIn(draft, field), `renamed${below(1000)}`)),
    type:
      field?.type !== 'rows' &&
      field &&
      !field.node.has('instances') &&
      isFree(field) &&
      !field.node.has('scripts') &&
      ((draft) =>
        m.setType(
          nodeIn(draft, field),
          nodeIn(draft, field),
          environment,
          oneOf([...Object.keys(m.FIELD_TYPES), m.MULTIPLE_CHOICE]),
        )),
    optionLabel:
      choice &&
      ((draft) => m.setOptionLabel(draft, environment, [nodeIn(draft, choice), nodeIn(draft, choice)], 0, text)),
    optionValue:
      choice &&
      ((draft) =>
        m.renameOption(draft, environment, nodeIn(draft, choice), oneOf(choice.options)[0], text.slice(0, 40))),
    condition:
      rule &&
      ((draft) =>
        m.setCondition(
          draft,
          part.path,
          m.printCondition({ needs: 'all', rules: [{ ...m.newRule(rule), test: oneOf(m.testsFor(rule)) }] }),
        )),
    addPage: (draft) => m.addPage(draft, oneOf(['questions', 'summary', 'end']), page.path),
    movePage: (draft) => m.reorderPage(draft, environment, page.path, below(4)),
    removePage: isFree(page) && ((draft) => m.removePage(draft, page.path)),
    output: (draft) => m.addOutput(draft, environment, oneOf(['pdf', 'mailToVisitor'])),
    required: (draft) => m.setOnAllFields(draft, page.path, 'required', oneOf([true, undefined])),
    columns: (draft) => m.setColumnCount(draft, page.path, 1 + below(3)),
    language: (draft) => m.addLanguage(draft, oneOf(['de', 'fr'])),
    translate:
      field &&
      form.has('translations') &&
      ((draft) => m.ensureMap(m.ensureMap(draft, 'translations'), 'de').set(field.label.trim(), text)),
  };
}

const LAYOUTS = {
  'as it is written': (text) => text,
  'with Windows line ends and a byte order mark': (text) => text,
  'as blocks alone': (text) => stringify(parse(text), { indentSeq: false, lineWidth: 60 }),
  'as JSON': (text) => `${JSON.stringify(parse(text), null, 2)}\n`,
};

const forms = await graphql('{ forms { name definition } }');
const firstSeed = Number(process.env.SEED ?? 0);
const made = new Set();
for (const [number, [{ name, definition }, [layout, write]]] of forms
  .flatMap((form) => Object.entries(LAYOUTS).map((it) => [form, it]))
  .entries()) {
  test(`${name} ${layout} stays valid, keeps its comments, and comes back on undo`, async () => {
    const choose = chooser(firstSeed + number);
    const commented = withComments(write(definition), choose);
    const original = layout.includes('Windows') ? `\uFEFF${commented.replaceAll('\n', '\r\n')}` : commented;
    const [history, comments, texts] = [
      new m.EditHistory(original),
      commentsOf(original).map((it) => it.trimEnd()),
      [original],
    ];
    assert.ok(comments.length > 30);
    while (texts.length <= EDITS) {
      const [kind, edit] = choose.oneOf(Object.entries(editsFor(history.document.root, choose)).filter(([, it]) => it));
      const before = texts.at(-1);
      try {
        history.edit(edit);
      } catch (error) {
        // A refusal must have a reason in the form, not in its layout.
        assert.ok(
          error instanceof m.EditError && !error.message.includes('YAML'),
          `${kind}: ${error.stack}\n${before}`,
        );
      }
      const { text } = history.document;
      if (text === before) continue;
      texts.push(text);
      made.add(kind);
      const { diagnostics } = await graphql(
        'query($text: String!) { previewForm(definition: $text) { diagnostics { severity line message } } }',
        { text },
      );
      const errors = diagnostics.filter(({ severity }) => severity === 'ERROR');
      assert.deepEqual(
        errors.map(({ line, message }) => `${kind}: ${message}: ${text.split('\n')[line - 1]}`),
        [],
      );
      assert.deepEqual(
        commentsOf(text).map((it) => it.trimEnd()),
        comments,
        kind,
      );
      assert.equal(/(?<!\r)\n/.test(text), !layout.includes('Windows'));
    }
    for (const text of texts.toReversed()) {
      assert.equal(history.document.text, text);
      history.undo();
    }
    assert.ok(!history.canUndo);
  });
}

test('every kind of edit was made', () => {
  assert.deepEqual(
    [...made].sort(),
    Object.keys(editsFor(m.YamlDocument.parse(forms[0].definition).root, chooser(1))).sort(),
  );
});

test('the gateway reads every text as it was typed', async () => {
  const { below, oneOf } = chooser(555);
  const signs = [...'a1 \n\t:#-,[]}"\'\\&*!|>%@`?~.\u0085\u00a0\u2028', 'null', 'yes', '1e3', '0x1F', '<<', '---'];
  const random = () => Array.from({ length: 1 + below(6) }, () => oneOf(signs)).join('');
  const labels = [...TEXTS, ...Array.from({ length: 400 }, random)].filter((label) => /\w/.test(label));
  const elements = labels.map((label, index) => ({ field: `f${index}`, label }));
  const text = m.toYaml(
    m.mapOf({ title: 'T', pages: [{ id: 'a', groups: elements.map((element) => ({ columns: [[element]] })) }] }),
  );
  assert.deepEqual(
    m.fieldsOf(m.YamlDocument.parse(text).root, environment).map(({ node }) => m.text(node, 'label')),
    labels,
  );
  const { texts } = await graphql('query($text: String!) { formCanvas(definition: $text) { texts } }', { text });
  const trimmed = (label) => label.replace(/^\p{White_Space}+|\p{White_Space}+$/gu, '');
  assert.deepEqual(texts, [...new Set(['T', ...labels.map(trimmed)])]);
});

test('each starter has no error, and no warning but about the mail server', async () => {
  for (const starter of m.STARTERS) {
    const text = m.starterText(starter, 'A, "B": C', true);
    const { diagnostics } = await graphql(
      'query($text: String!) { previewForm(definition: $text) { diagnostics { message } } }',
      { text },
    );
    assert.deepEqual(
      diagnostics.filter(({ message }) => !message.includes('--smtp-url')),
      [],
      starter.name,
    );
  }
});
