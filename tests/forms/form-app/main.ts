import { fromForm, toForm } from 'landfall/forms';
import { schema } from '../things';

const form = document.querySelector('form')!;
const format = { locale: 'de-DE' };

function fill(row: any) {
  for (const [name, text] of Object.entries<any>(toForm(schema, 'things', row, format))) {
    const input = form.querySelector<any>(`[name=${name}]`);
    if (input.type === 'checkbox') input.checked = text === 'true';
    else if (input.multiple) for (const option of input.options) option.selected = text.includes(option.value);
    else input.value = text;
  }
  return form.checkValidity();
}

/** `posted` is the form as a server would get it. */
async function read(source: 'form' | 'posted', base?: any) {
  const given = source === 'form' ? form : await new Response(new FormData(form)).formData();
  try {
    return fromForm(schema, 'things', given, { ...format, base });
  } catch (error: any) {
    return { faults: error.fields };
  }
}

Object.assign(window, { app: { fill, read } });
