import { BehaviorSubject } from 'rxjs';

/** A yes-or-no setting that survives a reload. */
export function storedFlag(name: string): BehaviorSubject<boolean> {
  const key = `stockroom.${name}`;
  const flag$ = new BehaviorSubject(localStorage.getItem(key) === 'true');
  flag$.subscribe((value) => localStorage.setItem(key, String(value)));
  return flag$;
}
