import type { JSX } from 'preact';
import { useId } from 'preact/hooks';

/** The attributes that tie an input to its label, hint and error. */
export interface Description {
  id: string;
  'aria-describedby': string | undefined;
  'aria-invalid': boolean;
}

interface Props {
  label: string;
  hint?: string;
  error?: string;
  isCheck?: boolean;
  children: (description: Description) => JSX.Element;
}

/** The hint and the error stand outside the label, so that they are not part of the input's name. */
export function Described({ label, hint, error, isCheck, children }: Props): JSX.Element {
  const id = useId();
  const input = children({ id, 'aria-describedby': error || hint ? `${id}-note` : undefined, 'aria-invalid': !!error });
  return (
    <div class={isCheck ? '' : 'field'}>
      {isCheck ? (
        <label class="check">
          {input}
          {label}
        </label>
      ) : (
        <>
          <label for={id}>{label}</label>
          {input}
        </>
      )}
      {error ? (
        <small key="error" id={`${id}-note`} class="fault" role="alert">
          {error}
        </small>
      ) : (
        hint && <small id={`${id}-note`}>{hint}</small>
      )}
    </div>
  );
}
