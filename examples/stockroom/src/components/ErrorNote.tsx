import type { ReactElement } from 'react';

/** Announces a failure, if there is one. */
export function ErrorNote({ message }: { message: string | undefined }): ReactElement | null {
  return message ? (
    <p className="error" role="alert">
      {message}
    </p>
  ) : null;
}
