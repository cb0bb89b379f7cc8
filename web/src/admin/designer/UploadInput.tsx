import type { JSX } from 'preact';
import { useAction } from '../hooks';
import { Described } from '../ui/Described';
import { useDesigner } from './context';
import { IMAGE_TYPES, type Upload, readUpload } from './upload';

interface Props {
  label: string;
  help: string;
  isImage?: boolean;
  onUpload: (upload: Upload) => void;
}

export function UploadInput({ label, help, isImage = false, onUpload }: Props): JSX.Element {
  const { document } = useDesigner();
  const reading = useAction();
  function read({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const [file] = input.files ?? [];
    if (file) void reading.run(async () => onUpload(await readUpload(file, document.text, isImage)));
    input.value = '';
  }
  return (
    <Described label={label} hint={help} error={reading.error?.message}>
      {(description) => (
        <input {...description} type="file" accept={isImage ? IMAGE_TYPES : undefined} onChange={read} />
      )}
    </Described>
  );
}
