// What single edits of the designer do to the text.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chooser, model as m } from './model.js';

const environment = { repository: new Map(), published: new Map() };
const FORM = `# The form
title:   'Order'   # spaced

pages:
- id: one
  groups:
    # who
    - columns:
        - [ {field: name,label: Name} ]  # tight
        - - field: kind # the kind
            type: radio
            label: Kind
            options: { a: A, b: B }
            default: a
    - repeat: { name: guests }
      columns:
        - [{ field: name, label: Guest }, { field: meal, type: select, label: Meal, options: [soup, fish], help: "{{ name }}" }]
    - condition: kind == "a" and name != 'kind'
      columns:
        - - text: |
              Dear {{ name | upper }}, name and {{ kind | label("kind") }}.
              {% for g in guests if g.meal == "soup" %}{{ g.name }} {{ guests[0].name }}{% endfor %}
              {{ guests | selectattr("meal", "eq", "soup") | map(attribute='name') | join }}
    - columns: [[{ button: next, label: "Send {{ name }}" }]]
  outputs:
    - email: { to: a@example.org, subject: "{{ name }}", text: '{{ "a" in [kind] }} {{ kind in ["b", "a"] }}' }
translations:
  de:
    Kind: Art # short
    "Send {{ name }}": "{{ name }} senden"
`;

/** The lines that an edit has removed and added. */
function changes(edit, text = FORM) {
  const history = new m.EditHistory(text);
  history.edit(edit);
  const [before, after] = [text, history.document.text].map((it) => it.split('\n'));
  const only = (lines, others, sign) =>
    lines.filter((line) => !others.includes(line)).map((line) => sign + line.trim());
  return [...only(before, after, '- '), ...only(after, before, '+ ')];
}
const added = (edit, text) =>
  changes(edit, text)
    .filter((line) => line.startsWith('+'))
    .map((line) => line.slice(2));
const [NAME, KIND, GUEST, MEAL] = ['0.columns.0.0', '0.columns.1.0', '1.columns.0.0', '1.columns.0.1'].map(
  (path) => `pages.0.groups.${path}`,
);

test('an edit changes only its own lines, and keeps their spacing and comments', () => {
  assert.deepEqual(
    changes((form) => m.set(form, 'title', 'One, two')),
    ["- title:   'Order'   # spaced", '+ title:   One, two   # spaced'],
  );
  assert.deepEqual(
    added((form) => m.set(m.at(form, NAME), 'label', 'One, two')),
    ['- [ {field: name,label: "One, two"} ]  # tight'],
  );
  assert.deepEqual(
    changes((form) => m.set(m.at(form, KIND), 'required', true)),
    ['+ required: true'],
  );
  assert.deepEqual(
    changes((form) => m.at(form, KIND).delete('default')),
    ['- default: a'],
  );
});

test('a moved part takes its comments along, and a deleted one leaves them', () => {
  const history = new m.EditHistory(FORM);
  history.edit((form) => m.move(form, environment, 'pages.0.groups.0', { path: 'pages.0.groups.1', side: 'below' }));
  assert.match(
    history.document.text,
    /help: "\{\{ name \}\}" \}\]\n {4}# who\n {4}- columns:\n.*# tight\n.*# the kind\n/,
  );
  assert.deepEqual(
    added((form) => m.remove(form, KIND)),
    ['# the kind', '# short'],
  );
});

test('a renamed field is followed in code and translations, but not in a row that has its own', () => {
  assert.deepEqual(
    added((form) => m.renameField(form, environment, m.at(form, NAME), 'buyer')),
    [
      '- [ {field: buyer,label: Name} ]  # tight',
      `- condition: kind == "a" and buyer != 'kind'`,
      'Dear {{ buyer | upper }}, name and {{ kind | label("kind") }}.',
      '- columns: [[{ button: next, label: "Send {{ buyer }}" }]]',
      `- email: { to: a@example.org, subject: "{{ buyer }}", text: '{{ "a" in [kind] }} {{ kind in ["b", "a"] }}' }`,
      'Send {{ buyer }}: "{{ buyer }} senden"',
    ],
  );
  assert.deepEqual(
    added((form) => m.renameField(form, environment, m.at(form, GUEST), 'who')),
    [
      '- [{ field: who, label: Guest }, { field: meal, type: select, label: Meal, options: [soup, fish], help: "{{ who }}" }]',
      '{% for g in guests if g.meal == "soup" %}{{ g.who }} {{ guests[0].who }}{% endfor %}',
      `{{ guests | selectattr("meal", "eq", "soup") | map(attribute='who') | join }}`,
    ],
  );
  assert.ok(
    added((form) => m.renameField(form, environment, m.at(form, KIND), 'sort')).includes(
      'Dear {{ name | upper }}, name and {{ sort | label("sort") }}.',
    ),
  );
});

test('a renamed option is followed where it is compared with its field', () => {
  assert.deepEqual(
    added((form) => m.renameOption(form, environment, m.at(form, KIND), 'a', 'x')),
    [
      'options: { x: A, b: B }',
      'default: x',
      `- condition: kind == "x" and name != 'kind'`,
      `- email: { to: a@example.org, subject: "{{ name }}", text: '{{ "a" in [kind] }} {{ kind in ["b", "x"] }}' }`,
    ],
  );
  assert.equal(
    added((form) => m.renameOption(form, environment, m.at(form, MEAL), 'soup', 'stew'))
      .join()
      .match(/stew/g).length,
    3,
  );
});

test('a label names its field and keeps its translation, until answers are stored under the name', () => {
  const relabel = (published) =>
    added((form) => m.setLabel(form, { ...environment, published }, m.at(form, KIND), 'Größe, ca.'));
  assert.ok(relabel(new Map()).includes('- - field: groesse_ca # the kind'));
  assert.deepEqual(
    relabel(new Map([['kind', []]])).filter((line) => !line.startsWith('#')),
    ['label: Größe, ca.', 'Größe, ca.: Art'],
  );
  const published = new Map([['guests.meal', ['soup', 'fish']]]);
  const [line] = added((form) =>
    m.setOptionLabel(form, { ...environment, published }, [m.at(form, MEAL), m.at(form, MEAL)], 0, 'Stew'),
  ).filter((it) => it.includes('Stew'));
  assert.match(line, /options: \{ soup: Stew, fish: fish \}/);
});

test('a half-typed label leaves no trace', () => {
  const history = new m.EditHistory(FORM);
  for (const typed of ['', 'N', 'Name', 'Name 2', 'Sort'])
    history.edit((form) => m.setLabel(form, environment, m.at(form, KIND), typed), 'label');
  assert.match(history.document.text, /field: sort[^]*Sort: Art/);
  history.undo();
  assert.equal(history.document.text, FORM);
});

test('deleting says what depends on a field', () => {
  const form = m.YamlDocument.parse(FORM).root;
  assert.deepEqual(m.dependentsOf(form, environment, m.partAround(form, KIND)), [
    'pages.0.groups.2',
    'pages.0.groups.2.columns.0.0',
    'pages.0.outputs.0',
  ]);
});

test('a condition on one column keeps the others of its row', () => {
  assert.ok(added((form) => m.setCondition(form, KIND, 'name')).includes('- { text: "" }'));
});

test('edits that would break the form are refused', () => {
  const refuses = (edit, message, text) => assert.throws(() => changes(edit, text), message);
  refuses((form) => m.move(form, environment, MEAL, { path: NAME, side: 'rowAbove' }), /would break a condition/);
  refuses(
    (form) => m.move(form, environment, 'pages.0.groups.3.columns.0.0', { path: MEAL, side: 'below' }),
    /This button/,
    FORM.replaceAll('Send {{ name }}', 'Send'),
  );
  refuses((form) => m.renameField(form, environment, m.at(form, KIND), 'meal'), /Another field/);
  refuses((form) => m.removePage(form, 'pages.0'), /needs a page/);
  refuses((form) => m.set(m.at(form, 'a'), 'b', '2'), /only the YAML view/, 'a: &x { b: 1 }\nc: *x\n');
  assert.deepEqual(
    changes((form) => m.set(form, 'd', '2'), 'a: &x { b: 1 }\nc: *x\n'),
    ['+ d: 2'],
  );
});

test('the outputs stay on the last step when pages are added and removed', () => {
  const history = new m.EditHistory(m.starterText(m.STARTERS[1], 'T', true));
  const pages = () =>
    m.maps(history.document.root, 'pages').map((page) => `${page.get('id')}${page.has('outputs') ? ' sends' : ''}`);
  history.edit((form) => m.addPage(form, 'questions', 'pages.0'));
  assert.deepEqual(pages(), ['contact', 'page sends', 'thanks']);
  history.edit((form) => m.movePage(form, 'pages.1', 0));
  assert.deepEqual(pages(), ['page', 'contact sends', 'thanks']);
  assert.match(
    history.document.text,
    /\[\{ button: next \}\][^]*\[\{ button: previous \}, \{ button: next, label: Send \}\]/,
  );
  history.edit((form) => m.removePage(form, 'pages.1'));
  assert.deepEqual(pages(), ['page sends', 'thanks']);
});

const twoPages = (more = '') => `pages:
  - id: one
    groups:
      - columns: [[{ field: drinks, type: checkbox, options: [tea, milk] }], [{ button: next }]]
  - id: two${more}
    groups:
      - columns: [[{ field: cups, condition: '"tea" not in (drinks or [])' }]]
      - columns: [[{ button: previous }, { button: next, label: Send }]]
    outputs: [{ store: true }]
`;
const DRINKS = 'pages.0.groups.0.columns.0.0';

test('a rule on a multiple choice follows its option', () => {
  const [, rule] = added((form) => m.renameOption(form, environment, m.at(form, DRINKS), 'tea', 'chai'), twoPages());
  assert.match(rule, /"chai" not in/);
});

test('rules and inserted answers follow a field to another type, and back', () => {
  const text = twoPages(`\n    title: '{{ drinks | label("drinks") | join(", ") }}'`);
  const history = new m.EditHistory(text);
  const retype = (type) => {
    history.edit((form) => {
      const field = m.at(form, DRINKS);
      m.keepingRules(form, environment, field, () => m.setType(field, field, environment, type));
    });
    return ['pages.1.title', 'pages.1.groups.0.columns.0.0.condition'].map((path) => m.at(history.document.root, path));
  };
  assert.deepEqual(retype('radio'), ['{{ drinks | label("drinks") }}', 'drinks != "tea"']);
  assert.deepEqual(retype(m.MULTIPLE_CHOICE), [
    '{{ drinks | label("drinks") | join(", ") }}',
    '"tea" not in (drinks or [])',
  ]);
  assert.deepEqual(retype('number'), ['{{ drinks }}', '"tea" not in (drinks or [])']);
});

test('a rule keeps its meaning when a tick becomes a choice, and a choice a text', () => {
  const ruleAfter = (field, condition, type) => {
    const elements = [
      { field: 'a', ...field },
      { text: 'x', condition },
    ];
    const form = m.mapOf({ pages: [{ groups: [{ columns: [elements] }] }] });
    const [node, other] = m.at(form, 'pages.0.groups.0.columns.0');
    const known = { ...environment, countries: [['DE', 'Germany']] };
    m.keepingRules(form, known, node, () => m.setType(node, node, known, type));
    return other.get('condition');
  };
  assert.equal(ruleAfter({ type: 'checkbox' }, 'a', 'radio'), 'a == "option_1"');
  assert.equal(ruleAfter({ type: 'checkbox' }, 'not a', m.MULTIPLE_CHOICE), '"option_1" not in (a or [])');
  assert.equal(ruleAfter({ type: 'radio', options: { by_car: 'By car' } }, 'a == "by_car"', 'text'), 'a == "By car"');
  assert.equal(ruleAfter({ type: 'select', options: { g: 'Germany' } }, 'a == "g"', 'country'), 'a == "DE"');
  const yesOrNo = { type: 'radio', options: { n: 'No', y: 'Yes, please' } };
  assert.equal(ruleAfter(yesOrNo, 'a == "y"', 'checkbox'), 'a');
  assert.equal(ruleAfter(yesOrNo, 'a != "y"', 'checkbox'), 'not a');
  assert.equal(ruleAfter(yesOrNo, 'a == "n"', 'checkbox'), 'not a');
  const relabelled = { type: 'radio', options: { option_1: 'No thanks', option_2: 'Yes please' } };
  assert.equal(ruleAfter(relabelled, 'a == "option_1"', 'checkbox'), 'not a');
  assert.equal(ruleAfter(relabelled, 'a == "option_2"', 'checkbox'), 'a');
  assert.equal(ruleAfter({ type: 'radio', options: { o: 'Option 1', p: 'Option 2' } }, 'a == "o"', 'checkbox'), 'a');
  assert.equal(ruleAfter({ type: 'number' }, 'a is number', 'hidden'), 'a');
  for (const [field, rule, type] of [
    [{ type: 'radio', options: ['tea', 'coffee'] }, 'a == "tea"', 'checkbox'],
    [{ type: 'radio', options: { option_1: 'Not interested', option_2: 'Interested' } }, 'a == "option_1"', 'checkbox'],
    [{ type: 'radio', options: { c: 'Yes, by car', t: 'Yes, by train', n: 'No' } }, 'a == "c"', 'checkbox'],
    [{ type: 'radio', options: { y: 'Yes', m: 'Maybe', n: 'No' } }, 'a == "n"', 'checkbox'],
    [{}, '"5" in (a or "")', 'number'],
    [{ type: 'number' }, 'a == 10', 'static'],
    [{ type: 'number' }, 'a > 20', 'date'],
    [{ type: 'radio', options: { m: 'Morning' } }, 'a == "m"', 'time'],
    [{ type: 'checkbox' }, 'a', 'country'],
  ]) {
    assert.equal(ruleAfter(field, rule, type), rule, type);
  }
});

test('a question does not move into the section that needs its answer', () => {
  const groups = [
    { columns: [[{ field: 'consent', type: 'checkbox' }]] },
    { title: 'More', condition: 'consent', groups: [{ columns: [[{ field: 'more' }]] }] },
  ];
  const [form, path] = [m.mapOf({ pages: [{ groups }] }), 'pages.0.groups.0.columns.0.0'];
  assert.deepEqual(m.placeTowards(form, path, 'down'), { path: 'pages.0.groups.1', side: 'below' });
  assert.throws(
    () => m.move(form, environment, path, { path: 'pages.0.groups.1', side: 'inside' }),
    /needs its answer/,
  );
});

test('a country field has the countries as its options', () => {
  const countries = Object.entries({ AT: 'Austria', DE: 'Germany' });
  const optionsOf = (options) =>
    m.fieldsOf(m.mapOf({ pages: [{ groups: [{ columns: [[{ field: 'a', type: 'country', options }]] }] }] }), {
      ...environment,
      countries,
    })[0].options;
  assert.deepEqual(optionsOf(undefined), countries);
  assert.deepEqual(optionsOf(['DE']), [['DE', 'Germany']]);
  assert.deepEqual(optionsOf({ DE: 'Here' }), [['DE', 'Here']]);
});

test('a number is read with a point or a comma, and as it is shown', () => {
  for (const [typed, english, german = english] of [
    ['2,5', '2.5'],
    ['-2.50', '-2.5'],
    ['0,125', '0.125'],
    [',5', '0.5'],
    ['1,000', '1000', '1'],
    ['1.000', '1', '1000'],
    ['1.234,5', '1234.5'],
    ['1,234,567', '1234567'],
    ['1 000', '1000'],
    ...['1,2,3', '1.000.5', '1e3', '-', 'x', '9'.repeat(30)].map((typed) => [typed, undefined]),
  ]) {
    assert.deepEqual([m.readDecimal(typed, 'en'), m.readDecimal(typed, 'de')], [english, german], typed);
  }
  const { below } = chooser(7);
  for (let round = 0; round < 300; round++) {
    const [number, locale] = [`${(below(2e6) - 1e6) / 10 ** below(5)}`, ['en', 'de', 'de-CH'][round % 3]];
    assert.equal(m.readDecimal(m.showDecimal(number, locale), locale), number);
  }
});

test('a question cannot move behind a page that uses its answer', () => {
  assert.throws(
    () => changes((form) => m.reorderPage(form, environment, 'pages.0', 1), twoPages()),
    /needs its answer/,
  );
});

test('a condition on the page that sends the form loses no answers', () => {
  const history = new m.EditHistory(twoPages());
  history.edit((form) => m.setCondition(form, 'pages.1', 'drinks'));
  const keys = m.maps(history.document.root, 'pages').map((page) => [page.has('condition'), page.has('outputs')]);
  assert.deepEqual(keys.slice(1), [
    [true, false],
    [false, true],
  ]);
  assert.throws(() => history.edit((form) => m.setCondition(form, 'pages.2', 'drinks')), /cannot have a condition/);
});

test('rules compare a calculated number as a number', () => {
  const typeOf = (input) =>
    m.fieldsOf(
      m.mapOf({ pages: [{ groups: [{ columns: [[{ field: 'a', type: 'static', input }]] }] }] }),
      environment,
    )[0].type;
  for (const input of ['12', 'n * 9', 'rows | length', '20 if a == "x" else 12'])
    assert.equal(typeOf(input), 'number', input);
  for (const input of ['name', '(n * 9) | money("€")', '"a-b"', 'a ~ (b + 1)'])
    assert.equal(typeOf(input), 'static', input);
});

test('every rule is read back as it was written, and other expressions are not read as rules', () => {
  const field = (name, type, more) => ({ name, type, options: [], isMultiple: false, ...more });
  const options = [['a"b', 'A']];
  const fields = ['text', 'number', 'date', 'time', 'checkbox', 'file', 'rows'].map((type) => field(type, type));
  fields.push(field('one', 'radio', { options }), field('many', 'checkbox', { options, isMultiple: true }));
  const value = (it) => (m.isNumeric(it) ? '-1.5' : 'a"b');
  const rules = fields.flatMap((it) =>
    m.testsFor(it).map((test) => ({ field: it, test, value: m.needsValue(test) ? value(it) : '' })),
  );
  for (const condition of [
    ...rules.map((rule) => ({ needs: 'all', rules: [rule] })),
    { needs: 'all', rules },
    { needs: 'any', rules },
  ]) {
    assert.deepEqual(m.parseCondition(m.printCondition(condition), fields), condition);
  }
  for (const other of [
    'text and one or date',
    'number * 2 > 3',
    'text == one',
    'number == "1"',
    'missing',
    'text ==',
    'not number',
  ]) {
    assert.equal(m.parseCondition(other, fields), undefined, other);
  }
});
