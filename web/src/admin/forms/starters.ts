// The forms to start from, in the language of the admin page.

import { sendLabel } from '../designer/model/pages';
import { language, t } from '../i18n';
import { toYaml } from '../yaml/printer';
import { type Plain, mapOf } from '../yaml/values';

type Keys = Record<string, Plain>;

export interface Starter {
  name: string;
  description: string;
  /** Its keys besides the title and the language. */
  content: (canMakePdf: boolean) => Keys;
}

const ownLanguage = language === 'en' ? undefined : language;
const row = (...elements: Keys[]): Keys => ({ columns: elements.map((element) => [element]) });
const buttons = (...all: Keys[]): Keys => ({ columns: [all] });
const [back, next] = [{ button: 'previous' }, { button: 'next' }];
const send = { ...next, label: sendLabel(mapOf({ language })) };
const store = { store: true };

const person = (): Keys =>
  row(
    { field: 'name', label: t('Your name'), required: true, autocomplete: 'name' },
    { field: 'email', type: 'email', label: t('E-mail address'), required: true, autocomplete: 'email' },
  );
const thanks = (text: string): Keys => ({ id: 'thanks', title: t('Thank you'), groups: [row({ text })] });
const mail = (text: string): Keys => ({ id: 'mail', type: 'text', groups: [row({ text }), row({ summary: true })] });

const blank = (): Keys => ({ pages: [{ id: 'start', groups: [buttons(send)], outputs: [store] }] });

const contact = (): Keys => ({
  spamCheck: true,
  pages: [
    {
      id: 'contact',
      groups: [
        person(),
        row({ field: 'message', type: 'textarea', label: t('Your message'), required: true }),
        buttons(send),
      ],
      outputs: [store],
    },
    thanks(t('We will answer as soon as we can.')),
  ],
});

const registration = (): Keys => ({
  spamCheck: true,
  pages: [
    { id: 'contact', title: t('Contact'), groups: [person(), buttons(next)] },
    {
      id: 'people',
      title: t('Who is coming?'),
      groups: [
        {
          repeat: { name: 'guests', max: 6, label: t('Guest'), add: t('Add another guest') },
          groups: [
            row(
              { field: 'guest_name', label: t('Name'), required: true },
              {
                field: 'meal',
                type: 'select',
                label: t('Meal'),
                options: { meat: t('With meat'), vegetarian: t('Vegetarian'), other: t('Something else') },
              },
            ),
            row({ field: 'wish', label: t('What should we cook?'), condition: 'meal == "other"' }),
          ],
        },
        buttons(back, next),
      ],
    },
    {
      id: 'check',
      title: t('Check your answers'),
      summary: true,
      outputs: [store, { email: { to: '{{ email }}', subject: t('Your registration'), body: 'mail' } }],
    },
    thanks(t('You are registered. A confirmation is on its way to {{ email }}.')),
  ],
  outputPages: [mail(t('Thank you. These are your answers.'))],
});

const survey = (): Keys => ({
  pages: [
    {
      id: 'rating',
      title: t('Your opinion'),
      groups: [
        row({
          field: 'rating',
          type: 'radio',
          label: t('How did you like it?'),
          required: true,
          options: { good: t('Good'), fair: t('So-so'), poor: t('Poor') },
        }),
        row({
          field: 'reason',
          type: 'textarea',
          label: t('What should we do better?'),
          condition: 'rating == "fair" or rating == "poor"',
        }),
        buttons(next),
      ],
    },
    {
      id: 'about',
      title: t('About you'),
      groups: [
        row({
          field: 'source',
          type: 'checkbox',
          label: t('How did you hear of us?'),
          options: { friends: t('From friends'), web: t('On the web'), press: t('In the press') },
        }),
        row({ field: 'age', type: 'number', label: t('Your age'), min: 1, max: 120, step: 1 }),
        buttons(back, send),
      ],
      outputs: [store],
    },
    thanks(t('We have received your answers.')),
  ],
});

const order = (canMakePdf: boolean): Keys => ({
  spamCheck: true,
  pages: [
    {
      id: 'items',
      title: t('Your order'),
      groups: [
        row(
          {
            field: 'product',
            type: 'radio',
            label: t('Product'),
            required: true,
            options: { tea: t('A box of tea'), coffee: t('A box of coffee') },
          },
          { field: 'quantity', type: 'number', label: t('Quantity'), required: true, default: 1, min: 1, step: 1 },
        ),
        row(
          { field: 'price', type: 'static', label: t('Price of one box in €'), input: '12' },
          { field: 'total', type: 'static', label: t('Total'), input: '(quantity * price) | money("€")' },
        ),
        buttons(next),
      ],
    },
    {
      id: 'address',
      title: t('Your address'),
      groups: [
        person(),
        row({ field: 'street', label: t('Street and number'), required: true, autocomplete: 'street-address' }),
        {
          widths: [1, 2],
          ...row(
            { field: 'postcode', label: t('Postcode'), required: true, autocomplete: 'postal-code' },
            { field: 'town', label: t('Town'), required: true, autocomplete: 'address-level2' },
          ),
        },
        buttons(back, next),
      ],
    },
    {
      id: 'check',
      title: t('Check your answers'),
      summary: true,
      outputs: [
        store,
        { download: 'order' },
        { email: { to: '{{ email }}', subject: t('Your order'), body: 'mail', attach: ['order'] } },
      ],
    },
    thanks(t('We have received your order.')),
  ],
  outputPages: [
    mail(t('We have received your order.')),
    {
      id: 'order',
      type: canMakePdf ? 'pdf' : 'html',
      title: t('Your order'),
      groups: [row({ text: '{{ _today }}' }), row({ summary: true })],
    },
  ],
});

export const STARTERS: Starter[] = [
  { name: t('Empty form'), description: t('One page that stores its answers'), content: blank },
  { name: t('Contact'), description: t('Name, e-mail address and a message'), content: contact },
  { name: t('Event registration'), description: t('Several guests, a summary and an e-mail'), content: registration },
  { name: t('Survey'), description: t('Two pages of questions, for charts'), content: survey },
  { name: t('Order'), description: t('A calculated total and a PDF'), content: order },
];

export function starterText({ content }: Starter, title: string, canMakePdf: boolean): string {
  return toYaml(mapOf({ title, language: ownLanguage, ...content(canMakePdf) }));
}
