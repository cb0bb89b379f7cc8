import { isWithin } from '../../yaml/values';
import { useDesigner } from '../context';
import { type Field, fieldsInScope } from '../model/fields';
import { fieldPathOf, listAround, pageIndexOf, partAround } from '../model/structure';

/** The fields that code at a path can use: those of the pages so far. A part's condition cannot use its own. */
export function useScope(path: string, isCondition = false): Field[] {
  const { form, fields } = useDesigner();
  const own = fieldPathOf(partAround(form, path).path);
  return fieldsInScope(fields, listAround(form, own)).filter(
    (field) => pageIndexOf(field.path) <= pageIndexOf(path) && !(isCondition && isWithin(field.path, own)),
  );
}
