// The form tree, the canvas and the inspector.

import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { t } from '../i18n';
import type { YamlMap } from '../yaml/values';
import { Canvas } from './canvas/Canvas';
import { type TextTarget, mainText } from './canvas/texts';
import type { Commands } from './commands';
import { useDesigner } from './context';
import { FormTree } from './FormTree';
import { InsertDialog } from './InsertDialog';
import { Inspector } from './inspector/Inspector';
import { type Place, partOf } from './model/layout';
import { add } from './model/parts';
import { useRemoval } from './useRemoval';

export function DesignView(): JSX.Element {
  const designer = useDesigner();
  const [place, setPlace] = useState<Place>();
  const [editing, setEditing] = useState<TextTarget>();
  const [announcement, announce] = useState('');
  const removal = useRemoval(() => announce(t('Deleted. Ctrl-Z brings it back.')));
  const commands: Commands = { insert: setPlace, remove: removal.start, announce };
  const isOutputSelected = designer.selected.kind === 'output';
  useLayoutEffect(() => void (isOutputSelected && designer.select(designer.page)), [isOutputSelected]);

  /** Its text can be typed at once. */
  function create(make: (form: YamlMap) => YamlMap): void {
    designer.edit((form) => {
      const node = make(form);
      setEditing(mainText(partOf(form, node)));
      return node;
    });
  }

  return (
    <div class="designer">
      <FormTree commands={commands} onCreate={create} />
      <Canvas commands={commands} editing={editing} onEdit={setEditing} />
      <Inspector commands={commands} />
      {place && (
        <InsertDialog
          place={place}
          onPick={(make, isGroup) => create((form) => add(form, designer.environment, make(form), isGroup, place))}
          onClose={() => setPlace(undefined)}
        />
      )}
      {removal.dialog}
      <p class="unseen" role="status">
        {announcement}
      </p>
    </div>
  );
}
