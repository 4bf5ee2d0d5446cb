import type { ReactElement } from 'react';

interface Props<Option> {
  label: string;
  options: readonly Option[];
  value: Option;
  onChange: (option: Option) => void;
}

/** A drop-down list whose options keep their type. */
export function Choice<Option extends { name: string }>(props: Props<Option>): ReactElement {
  const { label, options, value, onChange } = props;
  return (
    <select
      aria-label={label}
      value={value.name}
      onChange={(event) => onChange(options[event.target.selectedIndex] ?? value)}
    >
      {options.map(({ name }) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
}
