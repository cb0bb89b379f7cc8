import type { JSX } from 'preact';
import type { Finding } from './findings';

export function FindingList({ all }: { all: Finding[] }): JSX.Element {
  return (
    <div class="stack tight finding-list" role="status">
      {all.map(({ isError, text }) => (
        <p class={isError ? 'notice error' : 'notice'}>{text}</p>
      ))}
    </div>
  );
}
