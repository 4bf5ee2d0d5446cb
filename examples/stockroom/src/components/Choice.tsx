import type { ReactElement } from 'react';

interface Props<Option> {
  label: string;
  options: readonly Option[];
  value: Option;
  onChange: (option: Option) => void;
}

/** A drop-down list whose options keep their type. */
export function Choice<Option extends string | { name: string }>(props: Props<Option>): ReactElement {
  const { label, options, value, onChange } = props;
  const nameOf = (option: Option): string => (typeof option === 'string' ? option : option.name);
  return (
    <select
      aria-label={label}
      value={nameOf(value)}
      onChange={(event) => onChange(options[event.target.selectedIndex] ?? value)}
    >
      {options.map(nameOf).map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
}
