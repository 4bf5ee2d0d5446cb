import { useId, type ComponentProps, type ReactElement } from 'react';

interface Props extends ComponentProps<'input'> {
  label: string;
  /** What is wrong with its value. */
  fault: string | undefined;
  /** It takes the form's whole width. */
  full?: boolean;
}

/** An input with its label above it, and its fault below. */
export function Input({ label, fault, full, ...input }: Props): ReactElement {
  const faultId = useId();
  return (
    <div className={full ? 'full' : undefined}>
      <label>
        {label}
        <input {...input} aria-invalid={Boolean(fault)} aria-describedby={fault && faultId} />
      </label>
      {fault && (
        <small id={faultId} className="fault" role="alert">
          {fault}
        </small>
      )}
    </div>
  );
}
