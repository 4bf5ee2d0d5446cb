import { expect, it } from 'vitest';
import { buildApp } from '../bindings/page';
import { describeInBrowser } from '../support/browser';

declare const app: any;

const FULL = {
  id: '0190aaaa-0000-7000-8000-000000000000',
  name: ' Lamp ',
  note: '\ntwo\nlines',
  size: 'large',
  count: -1500,
  weight: 1e21,
  price: '1.500',
  serial: '9007199254740993',
  isDone: true,
  isChecked: true,
  day: '2026-03-04',
  due: '2026-07-01T12:30:05.120000Z',
  meta: { a: ['x\r\n'] },
  tags: ['a', 'c'],
  marks: ['2.250'],
  photo: 'AQID',
};
const NULLS = Object.fromEntries(Object.keys(FULL).map((name) => [name, null]));
const EMPTY = { ...NULLS, id: FULL.id, name: '', count: 0, isDone: false, isChecked: false, tags: [] };
/** What the inputs cannot show whole. */
const LOSSY = {
  ...FULL,
  name: 'two\nlines',
  note: 'a\r\nb',
  weight: 'Infinity',
  isChecked: null,
  day: 'infinity',
  due: '2026-10-25T01:30:00.000789Z',
  tags: ['c', 'a'],
  marks: [],
};

describeInBrowser('form values', () => {
  const setUp = buildApp('../forms/form-app');

  it("go through real inputs and back, in the device's time zone", async () => {
    const page = await (await setUp()).open();
    const devTools = await page.context().newCDPSession(page);
    await devTools.send('Emulation.setTimezoneOverride', { timezoneId: 'Europe/Oslo' });
    const fill = async (row: object) => expect(await page.evaluate((each) => app.fill(each), row)).toBe(true);
    const read = (...args: unknown[]) => page.evaluate((each) => app.read(...each), args);

    await fill(FULL);
    expect(await page.inputValue('[name=due]')).toBe('2026-07-01T14:30:05.12');
    expect([await read('form'), await read('posted')]).toEqual([FULL, FULL]);

    await fill(EMPTY);
    expect(await read('form')).toEqual(EMPTY);
    const { isDone, isChecked, tags, ...sent } = EMPTY;
    expect(await read('posted')).toEqual(sent);

    await fill(LOSSY);
    expect(await read('form', LOSSY)).toEqual(LOSSY);
    expect(await read('form')).toEqual({ faults: { due: expect.stringContaining('occurs twice') } });

    await page.fill('[name=due]', '2026-03-29T02:30');
    expect(await read('form', LOSSY)).toEqual({ faults: { due: expect.stringContaining('does not exist') } });
    await page.fill('[name=due]', '2026-03-29T03:30');
    await page.fill('[name=price]', '2.500');
    await page.fill('[name=marks]', '2.500');
    await page.uncheck('[name=isDone]');
    await page.check('[name=isChecked]');
    await page.selectOption('[name=tags]', []);
    const changes = { price: '2.500', marks: ['2500'], isDone: false, isChecked: true, tags: [] };
    expect(await read('form', LOSSY)).toEqual({ ...LOSSY, ...changes, due: '2026-03-29T01:30:00.000000Z' });

    await fill(EMPTY);
    await page.type('[name=weight]', '12-');
    await page.type('[name=day]', '03');
    const incomplete = expect.stringContaining('incomplete');
    expect(await read('form')).toEqual({ faults: { weight: incomplete, day: incomplete } });
  });
});
