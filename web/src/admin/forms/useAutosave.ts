import { useLayoutEffect, useState } from 'preact/hooks';
import { SIGNED_IN, useEvent } from '../hooks';
import { useLeaveGuard } from '../route';
import { type Autosave, SAVING_CHANGED } from './autosave';

/** Saves after a pause in typing, on Ctrl-S, and when the form is closed. */
export function useAutosave(autosave: Autosave): void {
  const [, refresh] = useState({});
  useEvent(SAVING_CHANGED, () => refresh({}));
  useLayoutEffect(() => autosave.schedule(), [autosave.history.document]);
  useLayoutEffect(
    () => () => {
      autosave.dismissPublishError();
      void autosave.save();
    },
    [],
  );
  useEvent(SIGNED_IN, () => void autosave.save());
  useEvent<KeyboardEvent>('keydown', (event) => {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void autosave.save();
  });
  useLeaveGuard(!!autosave.saveError);
}
