// Each chart is a list or a table with bars in it, so that a screen reader gets its numbers.

import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError } from '../api';
import { TYPING_PAUSE, useQuery } from '../hooks';
import { locale, t } from '../i18n';
import { Empty, When } from '../ui/states';
import { type Filter, filterInput, withCountLabels } from './filter';
import { type Bar, timeline } from './timeline';

interface Numbers {
  min: number;
  max: number;
  mean: number;
  median: number;
  areWhole: boolean;
  ranges: { from: number; until: number; count: number }[];
}

interface Answer {
  form: {
    statistics: {
      count: number;
      days: { day: string; count: number }[];
      fields: { name: string; label: string; answered: number; choices: Bar[]; numbers: Numbers | null }[];
    };
    pages: { id: string; title: string | null; reached: number; stopped: number }[];
  } | null;
}

const QUERY = `query($name: String!, $filter: SubmissionFilter, $from: DateTime, $until: DateTime, $zone: String) {
  form(name: $name) {
    statistics(filter: $filter, timeZone: $zone) {
      count days { day count }
      fields { name label answered choices { label count } numbers { min max mean median areWhole ranges { from until count } } }
    }
    pages: pageStatistics(from: $from, until: $until) { id title reached stopped }
  }
}`;
/** A longer list of options is sorted by count. */
const MAX_IN_ORDER = 12;

const number = (value: number, digits = 2): string => value.toLocaleString(locale, { maximumFractionDigits: digits });
const percent = (part: number, whole: number): string =>
  (part / (whole || 1)).toLocaleString(locale, { style: 'percent' });
const share = (part: number, whole: number): Record<string, string> => ({
  '--share': `${(100 * part) / (whole || 1)}%`,
});

function Chart({ title, note, children }: { title: string; note: string; children: ComponentChildren }): JSX.Element {
  return (
    <figure class="chart" aria-label={title}>
      <h2>{title}</h2>
      <small>{note}</small>
      {children}
    </figure>
  );
}

function Bars({ bars, total }: { bars: Bar[]; total: number }): JSX.Element {
  return (
    <table class="bars">
      <tbody>
        {bars.map(({ label, count }) => (
          <tr>
            <th scope="row">{label}</th>
            <td>
              <div class="track" style={share(count, total)} />
            </td>
            <td>
              {number(count)} <small>{percent(count, total)}</small>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Timeline({ bars }: { bars: Bar[] }): JSX.Element {
  const most = Math.max(...bars.map(({ count }) => count));
  return (
    <>
      <ul class="columns">
        {bars.map(({ label, count }, index) => (
          <li style={share(count, most)} title={`${label}: ${number(count)}`}>
            <span class="unseen">{`${label}: ${number(count)}`}</span>
            {count > 0 && index === bars.findIndex((bar) => bar.count === most) && (
              <b aria-hidden="true">{number(count)}</b>
            )}
          </li>
        ))}
      </ul>
      <div class="row spread" aria-hidden="true">
        {[0, bars.length >> 1, -1].map((index) => (
          <small>{bars.at(index)?.label}</small>
        ))}
      </div>
    </>
  );
}

function rangeBars({ ranges, areWhole }: Numbers): Bar[] {
  const label = (from: number, until: number): string => {
    if (!areWhole) return t('{from} to under {until}', { from: number(from, 6), until: number(until, 6) });
    return until - from === 1 ? number(from) : t('{from} to {until}', { from: number(from), until: number(until - 1) });
  };
  return ranges.map(({ from, until, count }) => ({ label: label(from, until), count }));
}

function Funnel({ pages }: Pick<NonNullable<Answer['form']>, 'pages'>): JSX.Element {
  const most = Math.max(...pages.map(({ reached }) => reached));
  return (
    <table class="bars funnel">
      <thead>
        <tr>
          <th scope="col" colSpan={2}>
            {t('Page')}
          </th>
          <th scope="col">{t('Reached')}</th>
          <th scope="col">{t('Gave up')}</th>
        </tr>
      </thead>
      <tbody>
        {pages.map(({ title, reached, stopped }, index) => (
          <tr>
            <th scope="row">{title || t('Page {number}', { number: index + 1 })}</th>
            <td>
              <div
                class="track"
                style={{ ...share(reached - stopped, most), '--lost': share(stopped, most)['--share'] ?? '' }}
              />
            </td>
            <td>{number(reached)}</td>
            <td>
              {number(stopped)} <small>{percent(stopped, reached)}</small>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Charts({ name, filter, round }: { name: string; filter: Filter; round: number }): JSX.Element {
  const [zone, setZone] = useState<string | undefined>(Intl.DateTimeFormat().resolvedOptions().timeZone);
  const input = filterInput(filter);
  const loaded = useQuery<Answer>(
    QUERY,
    { name, filter: input, from: input.from, until: input.until, zone, round },
    TYPING_PAUSE,
  );
  // A gateway that does not know the browser's time zone counts the days in its own.
  if (zone && loaded.error instanceof ApiError && loaded.error.message.includes('`timeZone`')) setZone(undefined);
  return (
    <When loaded={loaded}>
      {({ form }) => {
        if (!form) return;
        const { count, days, fields } = form.statistics;
        const { title, bars } = timeline(days);
        return (
          <div class="scroller charts" tabIndex={0} aria-busy={loaded.isLoading}>
            {count ? (
              <Chart title={title} note={t('Submissions: {count}', { count: number(count) })}>
                <Timeline bars={bars} />
              </Chart>
            ) : (
              <Empty title={t('No submissions')} />
            )}
            <Chart
              title={t('Where visitors give up')}
              note={t(
                'Counted without personal data, so only the dates of a filter apply. Whoever is still filling it in counts as given up.',
              )}
            >
              <Funnel pages={form.pages} />
            </Chart>
            {withCountLabels(fields).map(({ label, answered, choices, numbers }) => {
              const note = t('Answers: {count}', { count: number(answered) });
              const sorted =
                choices.length > MAX_IN_ORDER
                  ? choices.filter((it) => it.count).sort((a, b) => b.count - a.count)
                  : choices;
              if (!answered || (!choices.length && !numbers)) return;
              const summary =
                numbers &&
                t('from {min} to {max}, average {mean}, median {median}', {
                  min: number(numbers.min),
                  max: number(numbers.max),
                  mean: number(numbers.mean),
                  median: number(numbers.median),
                });
              return (
                <Chart title={label} note={summary && !choices.length ? `${note} · ${summary}` : note}>
                  <Bars bars={choices.length || !numbers ? sorted : rangeBars(numbers)} total={answered} />
                </Chart>
              );
            })}
          </div>
        );
      }}
    </When>
  );
}
