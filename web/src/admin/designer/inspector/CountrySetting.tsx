// The countries that a country field offers.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../i18n';
import { get } from '../../yaml/values';
import { useDesigner } from '../context';
import { type Option, optionsIn } from '../model/fields';
import { setOptions } from '../model/rename';
import { partAround } from '../model/structure';
import { Select } from './inputs';

export function CountrySetting({ path }: { path: string }): JSX.Element {
  const { form, environment, edit } = useDesigner();
  // Typing in a closed list goes through several entries, so a choice alone adds nothing.
  const [chosen, setChosen] = useState('');
  const names = new Map(environment.countries);
  const listed = optionsIn(get(partAround(form, path).node, 'options'));
  const others = [...names].filter(([code]) => listed.every(([own]) => own !== code));
  function change(options: Option[]): void {
    edit((draft) => {
      const { node } = partAround(draft, path);
      if (!node.has('options')) node.set('options', []);
      if (options.length) setOptions(node, options);
      else node.delete('options');
    });
  }
  return (
    <div class="stack tight">
      <Select
        label={t('Only these countries')}
        help={t('Choose one and add it. If you add none, all are offered.')}
        value={chosen}
        options={[['', '–'], ...others]}
        onChange={setChosen}
      />
      <div class="row">
        <button class="quiet" onClick={() => chosen && (change([...listed, [chosen, chosen]]), setChosen(''))}>
          + {t('Add the country')}
        </button>
      </div>
      {listed.map(([code], index) => (
        <div class="row spread" key={code}>
          {names.get(code) ?? code}
          <button
            class="quiet remove"
            aria-label={t('Remove {name}', { name: names.get(code) ?? code })}
            onClick={() => change(listed.toSpliced(index, 1))}
          >
            ✕
          </button>
        </div>
      ))}
    </div>
  );
}
