// Which settings fit which type of field, and what a change of type removes.

import { type YamlMap, has, maps, set, text } from '../../yaml/values';
import { firstOptions } from './elements';
import { baseType } from './fields';
import type { Environment } from './structure';

/** It is stored as a checkbox with options. */
export const MULTIPLE_CHOICE = 'checkbox options';

const TEXTS = ['text', 'textarea', 'email', 'tel', 'url'];
const ORDERED = ['number', 'date', 'time'];
const CHOICES = ['select', 'radio', MULTIPLE_CHOICE];
const ASKED = [...TEXTS, ...ORDERED, ...CHOICES, 'checkbox', 'country', 'file'];

const TYPES_OF_KEYS = {
  options: CHOICES,
  optionsFrom: CHOICES,
  required: ASKED,
  placeholder: [...TEXTS, ...ORDERED],
  autocomplete: [...TEXTS, 'country', 'date'],
  minLength: TEXTS,
  maxLength: TEXTS,
  pattern: TEXTS,
  min: ORDERED,
  max: ORDERED,
  step: ['number'],
  multiple: ['select', 'country', 'file'],
  accept: ['file'],
  maxKib: ['file'],
  maxFiles: ['file'],
  input: [...ASKED.slice(0, -1), 'static', 'hidden'],
  preload: [...ASKED.slice(0, -1), 'static', 'hidden'],
};

export const fits = (key: keyof typeof TYPES_OF_KEYS, type: string): boolean => TYPES_OF_KEYS[key].includes(type);

/** `variants` is an instance and its field, or the field alone. */
export function typeOf(variants: YamlMap[], environment?: Environment): string {
  const written =
    text(
      variants.find((variant) => has(variant, 'type')),
      'type',
    ) || 'text';
  const type = environment ? baseType(written, environment) : written;
  const hasOptions = variants.some((variant) => has(variant, 'options') || has(variant, 'optionsFrom'));
  return type === 'checkbox' && hasOptions ? MULTIPLE_CHOICE : type;
}

/** `field` is the same as `node`, unless that is one of its instances. */
export function setType(node: YamlMap, field: YamlMap, environment: Environment, wanted: string): void {
  const before = typeOf([node, field], environment);
  const type = wanted === MULTIPLE_CHOICE ? wanted : baseType(wanted, environment);
  set(node, 'type', wanted === MULTIPLE_CHOICE ? 'checkbox' : wanted === 'text' && node === field ? undefined : wanted);
  const isSimilar = [TEXTS, CHOICES].some((types) => types.includes(before) && types.includes(type));
  const heirs = maps(node, 'instances').filter((instance) => !has(instance, 'type'));
  for (const variant of [node, ...heirs]) {
    const misfits = Object.entries(TYPES_OF_KEYS).flatMap(([key, types]) => (types.includes(type) ? [] : key));
    const ofOldType = isSimilar || before === type ? [] : ['min', 'max', 'default', 'options', 'maxFiles'];
    for (const key of [...misfits, ...ofOldType, 'settings', 'repeat']) variant.delete(key);
  }
  const hasOptions = [node, field].some((variant) => has(variant, 'options') || has(variant, 'optionsFrom'));
  if (fits('options', type) && !hasOptions) set(node, 'options', firstOptions());
}
