// Puts an image or another file into a form, which holds it as text.

import { t } from '../i18n';
import { type YamlMap, ensureList, mapOf } from '../yaml/values';
import { freeId, nameFor } from './model/names';

export interface Upload {
  name: string;
  base64: string;
  /** Of an image, in pixels. */
  width?: number;
}

/** The gateway's limit for a definition, less some room to go on. */
const MAX_FORM_BYTES = 490 << 10;
const MAX_IMAGE_BYTES = 100 << 10;
const WIDTHS = [1400, 1000, 700, 400];

export const IMAGE_TYPES = '.png,.jpg,.jpeg,.gif,.webp,.svg';

async function toBase64(blob: Blob): Promise<string> {
  return btoa([...new Uint8Array(await blob.arrayBuffer())].map((byte) => String.fromCharCode(byte)).join(''));
}

/** A PNG keeps its transparency if it can. A photo becomes a JPEG. */
async function shrink(image: ImageBitmap, file: File): Promise<File> {
  let blob: Blob = file;
  for (const width of WIDTHS.map((most) => Math.min(most, image.width))) {
    const canvas = new OffscreenCanvas(width, Math.max(1, Math.round((image.height * width) / image.width)));
    const context = canvas.getContext('2d');
    context?.drawImage(image, 0, 0, canvas.width, canvas.height);
    const pixels = context?.getImageData(0, 0, canvas.width, canvas.height).data;
    const isTransparent = pixels?.some((value, index) => index % 4 === 3 && value < 255);
    blob = await canvas.convertToBlob({ type: isTransparent ? 'image/png' : 'image/jpeg', quality: 0.8 });
    if (blob.size <= MAX_IMAGE_BYTES) break;
  }
  return new File([blob], file.name.replace(/\.\w+$/, blob.type === 'image/png' ? '.png' : '.jpg'));
}

/** `text` is the form so far. */
export async function readUpload(file: File, text: string, isImage: boolean): Promise<Upload> {
  let [kept, width] = [file, undefined as number | undefined];
  if (isImage && !/\.svg$/i.test(file.name)) {
    const image = await createImageBitmap(file).catch(() => undefined);
    if (!image || !/\.(png|jpe?g|gif|webp)$/i.test(file.name))
      throw new Error(t('This is not a PNG, JPEG, GIF, WebP or SVG image.'));
    width = image.width;
    if (file.size > MAX_IMAGE_BYTES) kept = await shrink(image, file);
  }
  const room = Math.max(0, Math.floor(((MAX_FORM_BYTES - new Blob([text]).size) * 3) / 4));
  if (kept.size > room) {
    throw new Error(
      t('The file has {size} KB, but the form has room for only {room} KB more.', {
        size: Math.ceil(kept.size / 1024),
        room: room >> 10,
      }),
    );
  }
  return { name: kept.name, base64: await toBase64(kept), width };
}

/** Returns the file's id. */
export function addFile(form: YamlMap, { name, base64 }: Upload): string {
  const id = freeId(form, nameFor(name.replace(/\.\w+$/, '')).replace(/^field/, 'file'));
  ensureList(form, 'files').push(mapOf({ id, name, base64 }));
  return id;
}
